#include "simulator/engine/run/plan.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {

void Plan::prepare(const Context& context) {
  fit = fit_network(network, *population, network_vocabulary, values, context);
}

double Plan::step_time(std::size_t index) const {
  const double time = static_cast<double>(index) * step.days() / days_per_year;
  return time > horizon - 1e-9 ? horizon : time;
}

std::size_t Plan::steps_before(double time) const {
  return std::max<std::size_t>(static_cast<std::size_t>(std::ceil((time - 1e-9) / step.years)), 1);
}

}  // namespace epitie
