#include "network/network_spec.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace epitie {

Range NumericForm::over(const Range& x, const Range& y) const {
  const std::array firsts{first * scaled(x.low), first * scaled(x.high)};
  const std::array seconds{second * scaled(y.low), second * scaled(y.high)};
  const double low = std::ranges::min(firsts) + std::ranges::min(seconds) - centre;
  const double high = std::ranges::max(firsts) + std::ranges::max(seconds) - centre;
  if (!absolute) return {low, high};
  return {std::max({low, -high, 0.0}), std::max(-low, high)};
}

void NetworkSpec::add_group(std::size_t layer, const Group& group) {
  for (std::vector<Group>* list : {&groups, &layers[layer].groups}) {
    if (std::ranges::count(*list, group) == 0) list->push_back(group);
  }
}

std::vector<std::vector<std::size_t>> NetworkSpec::blocks() const {
  std::vector<std::size_t> leaders(layers.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  for (const Statistic& statistic : statistics) {
    if (!statistic.other_layer) continue;
    const std::size_t one = leaders[statistic.layer];
    const std::size_t other = leaders[*statistic.other_layer];
    std::ranges::replace(leaders, std::max(one, other), std::min(one, other));
  }
  std::vector<std::vector<std::size_t>> sets(layers.size());
  for (std::size_t layer = 0; layer < layers.size(); ++layer) sets[leaders[layer]].push_back(layer);
  std::erase_if(sets, [](const auto& set) { return set.empty(); });
  return sets;
}

std::string NetworkSpec::key_of(std::size_t statistic) const {
  const Statistic& one = statistics[statistic];
  return "network." + toml_key(layers[one.layer].name) + "." + one.name;
}

}  // namespace epitie
