#pragma once

#include <array>
#include <vector>

#include "simulator/trial/trial.hpp"
#include "stats/kaplan_meier.hpp"

namespace epitie {

enum TrialArm : std::size_t { treated_arm, placebo_arm, community_arm, trial_arms };
inline constexpr std::array<const char*, trial_arms> trial_arm_names{"treated", "placebo",
                                                                     "community"};

/// An effect is one less the ratio of two arms' incidences.
struct TrialEffect {
  const char* name;
  TrialArm arm, reference;
};
inline constexpr std::array<TrialEffect, 3> trial_effects{
    {{"direct_effect", treated_arm, placebo_arm},
     {"indirect_effect", placebo_arm, community_arm},
     {"total_effect", treated_arm, community_arm}}};

/// One arm's follow-up: for each visit from 0, those for whom it was the last, by their result.
class ArmCounts {
 public:
  explicit ArmCounts(const TrialDesign& design)
      : interval_(design.between_visits.years), ends_(2 * (design.visits + 1)) {}
  /// From a run whose `working` ends with each arm's numbers, in order.
  ArmCounts(const Run& run, std::size_t arm);

  void add(const Participant& participant);
  /// The timetable goes with the counts, as sampled inputs may give each run its own.
  void append_to(std::vector<double>& working) const;

  double infected_at(std::size_t visit) const { return ends_[2 * visit + 1]; }
  double at_risk(std::size_t visit) const;
  double infections() const;
  /// An infection counts as halfway between its last negative test and its first positive one.
  double person_years() const;
  double incidence() const { return infections() / person_years(); }
  void append_to(std::vector<Spell>& spells) const;

 private:
  double interval_;
  std::vector<double> ends_;
};

}  // namespace epitie
