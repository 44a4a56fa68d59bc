#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// A randomised trial inside the simulated community (Jenness 2015, chapter 3).
struct TrialDesign {
  bool of_prep = true;  ///< or else of circumcision
  Group eligible;
  double coverage = 0;
  double treated_share = 0;
  Duration recruitment;
  Duration between_visits;
  std::size_t visits = 0;
  VaryingId loss_rate{};
  VaryingId adherence{};
  VaryingId efficacy{};
  double full_adherers = 0;
  Duration dose_period;
  double significance = 0;
  std::size_t burn_in_runs = 0;
  bool records = false;

  double length() const {
    return recruitment.years + static_cast<double>(visits) * between_visits.years;
  }
};

/// Reads `[trial]`, and extends the plan's horizon by the trial's length.
TrialDesign read_trial_design(const ParameterReader& top, Plan& plan);

}  // namespace epitie
