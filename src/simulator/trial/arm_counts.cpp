#include "simulator/trial/arm_counts.hpp"

#include <numeric>

namespace epitie {

ArmCounts::ArmCounts(const Run& run, std::size_t arm) {
  const auto size = static_cast<std::ptrdiff_t>(run.working.back());
  const auto first = run.working.end() - static_cast<std::ptrdiff_t>(trial_arms - arm) * (size + 2);
  ends_.assign(first, first + size);
  interval_ = first[size];
}

void ArmCounts::append_to(std::vector<double>& working) const {
  working.insert(working.end(), ends_.begin(), ends_.end());
  working.insert(working.end(), {interval_, static_cast<double>(ends_.size())});
}

void ArmCounts::add(const Participant& participant) {
  ++ends_[2 * participant.last_visit + (participant.infected ? 1 : 0)];
}

double ArmCounts::at_risk(std::size_t visit) const {
  return std::accumulate(ends_.begin() + static_cast<std::ptrdiff_t>(2 * visit), ends_.end(), 0.0);
}

double ArmCounts::infections() const {
  double total = 0;
  for (std::size_t visit = 1; 2 * visit < ends_.size(); ++visit) total += infected_at(visit);
  return total;
}

double ArmCounts::person_years() const {
  double visits = -infections() / 2;
  for (std::size_t visit = 1; 2 * visit < ends_.size(); ++visit) {
    visits += static_cast<double>(visit) * (ends_[2 * visit] + infected_at(visit));
  }
  return visits * interval_;
}

void ArmCounts::append_to(std::vector<Spell>& spells) const {
  for (std::size_t visit = 1; 2 * visit < ends_.size(); ++visit) {
    for (const std::size_t result : {0, 1}) {
      spells.insert(spells.end(), static_cast<std::size_t>(ends_[2 * visit + result]),
                    Spell{static_cast<double>(visit) * interval_, result == 1});
    }
  }
}

}  // namespace epitie
