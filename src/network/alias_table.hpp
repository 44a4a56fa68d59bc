#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace epitie {

/// Draws from a discrete distribution in constant time (Vose 1991). Unlike Boost's, it can be
/// rebuilt without allocating, which happens thousands of times in a run.
class AliasTable {
 public:
  /// Returns the sum of the weights.
  double assign(std::span<const double> weights);

  /// `uniform` is in [0, 1).
  std::uint32_t draw(double uniform) const {
    const double place = uniform * size_;
    const auto index = static_cast<std::uint32_t>(place);
    const Column& column = columns_[index];
    const std::uint32_t stays = place - index < column.keep ? ~0U : 0U;
    return (index & stays) | (column.alias & ~stays);
  }

 private:
  struct Column {
    double keep = 1;
    std::uint32_t alias = 0;
  };
  std::vector<Column> columns_;
  std::vector<std::uint32_t> waiting_;
  double size_ = 0;
};

}  // namespace epitie
