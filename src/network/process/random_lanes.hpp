#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/random.hpp"

namespace epitie {

/// Eight streams of xoshiro256++ side by side, for drawing in bulk with vector instructions. The
/// numbers are the same on every processor, whatever its vectors' width.
class RandomLanes {
 public:
  static constexpr std::size_t lanes = 8;

  explicit RandomLanes(Random& seeder) {
    for (std::uint64_t& word : state_) word = scramble(seeder());
  }

  /// Both take a multiple of `lanes` at a time.
  void fill_bits(std::span<std::uint64_t> bits);
  /// Exponential with mean 1: minus the logarithm of 1 less a 52-bit fraction.
  void fill_exponentials(std::span<double> draws);
  /// The same from 31-bit fractions, to about 1e-7, and a multiple of 2 * `lanes` at a time.
  void fill_short_exponentials(std::span<float> draws);

 private:
  std::array<std::uint64_t, 4 * lanes> state_{};  // each lane's first word, then its second, ...
};

}  // namespace epitie
