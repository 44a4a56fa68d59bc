#include "network/process/alias_table.hpp"

#include <cmath>
#include <numeric>

namespace epitie {

double AliasTable::assign(std::span<const double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(total > 0) || std::isinf(total)) return total;
  const auto count = static_cast<std::uint32_t>(weights.size());
  size_ = count;
  columns_.resize(count);
  heights_.resize(count);
  waiting_.resize(count);
  // Light columns stack up from the front of `waiting_`, and heavy ones from the back.
  std::uint32_t light = 0;
  std::uint32_t heavy = count;
  const double mean = total / count;
  for (std::uint32_t i = 0; i < count; ++i) {
    heights_[i] = weights[i] / mean;
    columns_[i] = {0, i};
    const std::uint32_t is_light = heights_[i] < 1 ? 1 : 0;
    waiting_[light] = waiting_[heavy - 1] = i;
    light += is_light;
    heavy -= 1 - is_light;
  }
  while (light > 0 && heavy < count) {
    const std::uint32_t topped_up = waiting_[--light];
    const std::uint32_t donor = waiting_[heavy];
    columns_[topped_up] = {static_cast<std::uint32_t>(heights_[topped_up] * 0x1p32), donor};
    heights_[donor] = (heights_[donor] - 1) + heights_[topped_up];
    const std::uint32_t now_light = heights_[donor] < 1 ? 1 : 0;
    waiting_[light] = donor;
    light += now_light;
    heavy += now_light;
  }
  return total;
}

}  // namespace epitie
