#include "models/simulator/arms/parting.hpp"
#include "models/simulator/network_model.hpp"
#include "simulator/outcomes/burden_ledger.hpp"

namespace epitie {

std::optional<Extent> NetworkSetup::extent() const { return extent_of(plan_); }

Parting NetworkSetup::parting_from(const Setup& baseline) const {
  return first_parting(dynamic_cast<const NetworkSetup&>(baseline).plan_, plan_);
}

void NetworkSetup::count_burden(const std::vector<ComparedYears>& periods) {
  add_burden_ledger(plan_, periods);
}

}  // namespace epitie
