// Release 0.1.0 saved a run's workings as one list of numbers: the network's rows, and then the
// snapshots of a diagnosis or the arms of a trial.

#include "models/simulator/trial_setup.hpp"
#include "simulator/engine/run/network_recorder.hpp"
#include "simulator/outcomes/diagnosis.hpp"
#include "simulator/trial/arm_counts.hpp"

namespace epitie {
namespace {

std::vector<double> take_last(std::vector<double>& numbers, double count) {
  if (!(count >= 0 && count <= static_cast<double>(numbers.size()))) {
    throw RunError("a saved run is too short for its scenario");
  }
  std::vector<double> taken(numbers.end() - static_cast<std::ptrdiff_t>(count), numbers.end());
  numbers.resize(numbers.size() - taken.size());
  return taken;
}

}  // namespace

void NetworkSetup::upgrade(Run& run) const {
  // The series of a run of under a year had only its first row.
  const std::size_t width = series_outcomes().size();
  if (plan().horizon < 1 && run.series.size() == width) {
    run.series.resize(width * series_years().size(), missing);
  }
  if (plan().purpose == Plan::Purpose::diagnosis) {
    run.workings.add_numbers(network_snapshots, take_last(run.working, network_snapshots.width));
  }
  run.workings.add_numbers(network_rows, run.working);
}

/// Each arm had its counts, the time between visits, and the number of counts.
void TrialSetup::upgrade(Run& run) const {
  double between_visits = 0;
  for (std::size_t arm = trial_arms; arm-- > 0;) {
    const std::vector<double> tail = take_last(run.working, 2);
    between_visits = tail[0];
    run.workings.add_numbers(last_visits[arm], take_last(run.working, tail[1]));
  }
  run.workings.add(trial_facts, {between_visits, run.outcomes.back()});
  NetworkSetup::upgrade(run);
}

}  // namespace epitie
