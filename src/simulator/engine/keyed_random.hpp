#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "core/random.hpp"

namespace epitie {

/// Random numbers that depend on what they are for, not on how many were drawn before. Two runs
/// that differ somewhere else still give the same person or tie the same luck, which makes
/// comparisons between them far more precise.
class KeyedRandom {
 public:
  KeyedRandom() = default;
  explicit KeyedRandom(std::uint64_t key) : key_(key) {}

  KeyedRandom with(std::uint64_t part) const { return KeyedRandom(scramble(key_ ^ part)); }
  KeyedRandom at(double time) const { return with(std::bit_cast<std::uint64_t>(time)); }

  /// A step is by a part that nobody would give `with` or `at`, or their draws would repeat these.
  double uniform() {
    constexpr std::uint64_t step = stable_hash("next draw");
    *this = with(step);
    return fraction(key_);
  }
  /// One of a numbered series of draws.
  double uniform_for(std::uint64_t index) const {
    return fraction(scramble(key_ + index * 0x9e3779b97f4a7c15));
  }
  bool chance(double of_true) { return uniform() < of_true; }
  double exponential() { return -std::log(1 - uniform()); }

 private:
  static double fraction(std::uint64_t bits) {
    return static_cast<double>(static_cast<std::int64_t>(bits >> 11)) * 0x1p-53;
  }

  std::uint64_t key_ = 0;
};

}  // namespace epitie
