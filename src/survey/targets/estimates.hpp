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

  // From a DHS's questions that need no dates.
  BySex partners_last_year{};
  BySex multiple_partners{};
  BySex cumulative_concurrency{};
  BySex recent_sex{};           ///< share who had sex in the last three months
  BySex multiple_spouses{};     ///< share who list two among their last three partners
  Linearised union_duration{};  ///< the mean age of first unions that go on
  Linearised spouse_share{};    ///< of active ties
};

/// Adds to the interviews' list of assumptions.
Estimates estimate(Interviews& interviews, const TargetOptions& options);

/// A commented scenario that the simulator accepts. Adds what it had to change to the assumptions.
/// Empty if the survey says too little of the network, which is added to them too.
std::string scenario_text(const Estimates& estimates, Interviews& interviews,
                          const TargetOptions& options);

}  // namespace epitie::survey
