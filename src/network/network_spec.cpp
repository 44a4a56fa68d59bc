#include "network/network_spec.hpp"

#include <algorithm>

namespace epitie {

Range NumericForm::over(const Range& x, const Range& y) const {
  const double low =
      std::min(first * x.low, first * x.high) + std::min(second * y.low, second * y.high) - centre;
  const double high =
      std::max(first * x.low, first * x.high) + std::max(second * y.low, second * y.high) - centre;
  if (!absolute) return {low, high};
  return {std::max({low, -high, 0.0}), std::max(-low, high)};
}

std::string NetworkSpec::key_of(std::size_t statistic) const {
  const Statistic& one = statistics[statistic];
  return "network." + toml_key(layers[one.layer].name) + "." + one.name;
}

}  // namespace epitie
