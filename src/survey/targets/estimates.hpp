#pragma once

#include <array>
#include <string>
#include <vector>

#include "stats/survey_design.hpp"
#include "survey/input/interviews.hpp"

namespace epitie::survey {

/// Women, then men. A sex that was not interviewed has `missing`.
using BySex = std::array<Linearised, 2>;

inline constexpr std::array<const char*, 2> sex_names{"female", "male"};

struct AgeBandShare {
  AgeRange ages;
  BySex share;  ///< of that sex
};

/// What a survey says about its network. Times are in years, and what it does not say is `missing`.
struct Estimates {
  Linearised male_share;
  Linearised mean_degree;  ///< with the two sexes' reports reconciled
  BySex reported_degree;
  BySex concurrency;
  double max_degree = 0;
  Linearised age_gap;  ///< the man's age minus the woman's
  Linearised age_gap_spread;
  Linearised duration;
  Linearised duration_from_starts;
  Linearised duration_from_ends;
  Linearised duration_from_ages;
  Linearised condom_use;
  Linearised acts_per_year;
  Linearised prevalence;
  BySex prevalence_by_sex;
  Linearised entry_rate;  ///< the yearly share of people in the youngest ages
  std::vector<AgeBandShare> age_bands;
};

/// Adds to the interviews' list of assumptions.
Estimates estimate(Interviews& interviews, const TargetOptions& options);

/// A commented scenario that the simulator accepts. Adds what it had to change to the assumptions.
std::string scenario_text(const Estimates& estimates, Interviews& interviews,
                          const TargetOptions& options);

}  // namespace epitie::survey
