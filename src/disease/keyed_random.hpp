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

  double uniform() {
    key_ = scramble(key_);
    return static_cast<double>(static_cast<std::int64_t>(key_ >> 11)) * 0x1p-53;
  }
  bool chance(double of_true) { return uniform() < of_true; }
  double exponential() { return -std::log(1 - uniform()); }

 private:
  std::uint64_t key_ = 0;
};

}  // namespace epitie
