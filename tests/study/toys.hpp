#pragma once

#include <gtest/gtest.h>

#include <atomic>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "io/scenario/scenario_file.hpp"
#include "study/study.hpp"

namespace epitie::test {

/// Models whose answers are known exactly.
///
/// "line" is random: y = a + b x (`wait` in years) + `noise` x (a standard normal), with the series
/// level = y + b x year and level_female_15_24 = 2 x level in five years from `first_year`. It also
/// counts infections, deaths, DALYs and cost, which `cover` changes. It cannot be prepared if a >
/// `limit`. "exact" is the same but deterministic. "ishigami" is the function of that name.
std::vector<Model> toy_models();

struct ToyCounts {
  std::atomic<int> runs = 0;
  std::atomic<int> fits = 0;
  std::atomic<int> shared_histories = 0;
};
/// What the toys have done since `toy` was last called.
ToyCounts& toy_counts();

Value toy(const std::string& toml);
Results run_toy(const std::string& toml, const study::Options& options = {});
/// Every file of the results, as one text.
std::string all_files(const Results& results);
/// A column's numbers in the rows where `label` is `wanted`.
std::vector<double> where(const Table& table, const std::string& label, const std::string& wanted,
                          const std::string& column);

}  // namespace epitie::test
