#include "simulator/trial/arm_counts.hpp"

namespace epitie {

ArmCounts::ArmCounts(const Run& run, std::size_t arm)
    : interval_(run.workings.at(trial_facts).between_visits) {
  for (std::size_t visit = 0; visit < run.workings.size(last_visits[arm]); ++visit) {
    ends_.push_back(run.workings.at(last_visits[arm], visit));
  }
}

void ArmCounts::keep_in(Run& run, std::size_t arm) const {
  for (const LastVisits& ends : ends_) run.workings.add(last_visits[arm], ends);
}

void ArmCounts::append_to(std::vector<double>& working) const {
  for (const LastVisits& ends : ends_)
    working.insert(working.end(), {ends.uninfected, ends.infected});
  working.insert(working.end(), {interval_, 2 * static_cast<double>(ends_.size())});
}

void ArmCounts::add(const Participant& participant) {
  LastVisits& ends = ends_[participant.last_visit];
  ++(participant.infected ? ends.infected : ends.uninfected);
}

double ArmCounts::at_risk(std::size_t visit) const {
  double total = 0;
  for (; visit < ends_.size(); ++visit) total += ends_[visit].uninfected + ends_[visit].infected;
  return total;
}

double ArmCounts::infections() const {
  double total = 0;
  for (std::size_t visit = 1; visit < ends_.size(); ++visit) total += infected_at(visit);
  return total;
}

double ArmCounts::person_years() const {
  double visits = -infections() / 2;
  for (std::size_t visit = 1; visit < ends_.size(); ++visit) {
    visits += static_cast<double>(visit) * (ends_[visit].uninfected + ends_[visit].infected);
  }
  return visits * interval_;
}

void ArmCounts::append_to(std::vector<Spell>& spells) const {
  for (std::size_t visit = 1; visit < ends_.size(); ++visit) {
    const double time = static_cast<double>(visit) * interval_;
    spells.insert(spells.end(), static_cast<std::size_t>(ends_[visit].uninfected),
                  Spell{time, false});
    spells.insert(spells.end(), static_cast<std::size_t>(ends_[visit].infected), Spell{time, true});
  }
}

}  // namespace epitie
