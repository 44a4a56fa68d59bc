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
    // Without a branch, which would be mispredicted.
    const std::uint32_t moves = static_cast<std::uint64_t>(place) < column.keep ? 0U : ~0U;
    return index ^ (column.to_alias & moves);
  }

 private:
  struct Column {
    std::uint64_t keep = 0;      // out of 2^64
    std::uint32_t to_alias = 0;  // the bits in which the alias differs
  };
  std::vector<Column> columns_;
  std::vector<double> heights_;
  std::vector<std::uint32_t> waiting_;
  std::uint64_t size_ = 0;
};

}  // namespace epitie
