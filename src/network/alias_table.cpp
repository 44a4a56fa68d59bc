#include "network/alias_table.hpp"

#include <numeric>

namespace epitie {

double AliasTable::assign(std::span<const double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(total > 0)) return 0;
  const auto count = static_cast<std::uint32_t>(weights.size());
  size_ = count;
  // One spare column catches a draw that rounds up to the end.
  columns_.assign(count + 1, {0, 0});
  waiting_.resize(count);
  // Light columns stack up from the front of `waiting_`, and heavy ones from the back.
  std::uint32_t light = 0;
  std::uint32_t heavy = count;
  const double scale = size_ / total;
  for (std::uint32_t i = 0; i < count; ++i) {
    columns_[i] = {weights[i] * scale, i};
    const bool is_light = columns_[i].keep < 1;
    waiting_[is_light ? light : heavy - 1] = i;
    light += is_light ? 1 : 0;
    heavy -= is_light ? 0 : 1;
  }
  while (light > 0 && heavy < count) {
    Column& topped_up = columns_[waiting_[--light]];
    const std::uint32_t donor = waiting_[heavy];
    topped_up.alias = donor;
    columns_[donor].keep -= 1 - topped_up.keep;
    if (columns_[donor].keep < 1) {
      ++heavy;
      waiting_[light++] = donor;
    }
  }
  return total;
}

}  // namespace epitie
