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

/// Those for whom one visit was the last, by their result.
struct LastVisits {
  double uninfected = 0;
  double infected = 0;
};
/// For each arm, by visit from 0.
inline constexpr std::array<Working<LastVisits>, trial_arms> last_visits{
    {{"treated arm"}, {"placebo arm"}, {"community arm"}}};

struct TrialFacts {
  double between_visits = 0;  ///< in years; sampled inputs may give each run its own
  double significant = 0;     ///< 1 or 0
};
inline constexpr Working<TrialFacts> trial_facts{"trial"};

/// One arm's follow-up.
class ArmCounts {
 public:
  explicit ArmCounts(const TrialDesign& design)
      : interval_(design.between_visits.years), ends_(design.visits + 1) {}
  ArmCounts(const Run& run, std::size_t arm);

  void add(const Participant& participant);
  void keep_in(Run& run, std::size_t arm) const;
  /// As release 0.1.0 kept them.
  void append_to(std::vector<double>& working) const;

  double infected_at(std::size_t visit) const { return ends_[visit].infected; }
  double at_risk(std::size_t visit) const;
  double infections() const;
  /// An infection counts as halfway between its last negative test and its first positive one.
  double person_years() const;
  double incidence() const { return infections() / person_years(); }
  void append_to(std::vector<Spell>& spells) const;

 private:
  double interval_;
  std::vector<LastVisits> ends_;
};

}  // namespace epitie
