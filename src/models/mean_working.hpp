#pragma once

#include <span>
#include <vector>

#include "core/model.hpp"

namespace epitie {

/// The mean over runs of each `working` number. Empty if the runs differ in how many they have.
inline std::vector<double> mean_working(std::span<const Run> runs) {
  std::vector<double> mean(runs.empty() ? 0 : runs.front().working.size());
  for (const Run& run : runs) {
    if (run.working.size() != mean.size()) return {};
    for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += run.working[i];
  }
  for (double& value : mean) value /= static_cast<double>(runs.size());
  return mean;
}

}  // namespace epitie
