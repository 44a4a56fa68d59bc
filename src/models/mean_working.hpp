#pragma once

#include <span>
#include <vector>

#include "core/model.hpp"

namespace epitie {

/// The mean over runs of each list of numbers. Empty if the runs differ in how many they have.
template <typename NumbersOf>
std::vector<double> mean_numbers(std::span<const Run> runs, NumbersOf numbers_of) {
  std::vector<double> mean(runs.empty() ? 0 : numbers_of(runs.front()).size());
  for (const Run& run : runs) {
    const std::span<const double> numbers = numbers_of(run);
    if (numbers.size() != mean.size()) return {};
    for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += numbers[i];
  }
  for (double& value : mean) value /= static_cast<double>(runs.size());
  return mean;
}

template <typename Record>
Workings mean_working(std::span<const Run> runs, Working<Record> key) {
  Workings mean;
  mean.add_numbers(key,
                   mean_numbers(runs, [&](const Run& run) { return run.workings.numbers(key); }));
  return mean;
}

inline std::vector<double> mean_working(std::span<const Run> runs) {
  return mean_numbers(runs, [](const Run& run) { return std::span(run.working); });
}

}  // namespace epitie
