#pragma once

#include <span>

#include "simulator/trial/trial.hpp"

namespace epitie {

std::vector<Outcome> trial_outcomes();

/// Appends one trial's outcomes to the run, and its counts by arm and visit to its `workings`.
void analyse_trial(const TrialDesign& design, const std::vector<Participant>& trial,
                   const std::vector<Participant>& control, double start_year, Run& run);

/// Adds the tables `effects` and `survival`, pooled over trials.
void conclude_trials(std::span<const Run> runs, Results& results);

}  // namespace epitie
