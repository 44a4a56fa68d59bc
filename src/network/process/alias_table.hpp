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

  std::uint32_t draw(std::uint64_t random_bits) const {
    const __uint128_t place = static_cast<__uint128_t>(random_bits) * size_;
    const auto index = static_cast<std::uint32_t>(place >> 64);
    const Column& column = columns_[index];
    const std::uint64_t height = static_cast<std::uint64_t>(place) >> 32;
    // Without a branch, which would be mispredicted.
    const auto if_kept = static_cast<std::uint32_t>((height - column.keep) >> 32);
    return column.alias ^ ((column.alias ^ index) & if_kept);
  }

 private:
  struct Column {
    std::uint32_t keep = 0;  // out of 2^32
    std::uint32_t alias = 0;
  };
  std::vector<Column> columns_;
  std::vector<double> heights_;
  std::vector<std::uint32_t> waiting_;
  std::uint64_t size_ = 0;
};

}  // namespace epitie
