#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

namespace epitie {

/// The finaliser of SplitMix64 (Steele, Lea and Flood 2014): a well-mixed function of its input.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/// A hash that is the same on every platform, unlike std::hash.
constexpr std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0;
  for (const char letter : text) hash = scramble(hash ^ static_cast<unsigned char>(letter));
  return hash;
}

/// One stream of xoshiro256++ (Blackman and Vigna 2021), which Boost 1.74 lacks. Use it with
/// Boost.Random's distributions: the `std::` ones differ between platforms.
class Random {
 public:
  using result_type = std::uint64_t;

  /// Each process has its own stream, so switching one on leaves the others' draws as they were.
  Random(std::uint64_t seed, std::uint64_t replicate, std::string_view process) {
    std::uint64_t key = scramble(scramble(scramble(seed) ^ replicate) ^ stable_hash(process));
    for (std::uint64_t& word : state_) word = key = scramble(key);
  }

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  result_type operator()() {
    const std::uint64_t result = std::rotl(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  /// Uniform on [0, 1).
  double uniform() {
    return static_cast<double>(static_cast<std::int64_t>((*this)() >> 11)) * 0x1p-53;
  }
  bool chance(double of_true) { return uniform() < of_true; }
  /// Uniform on 0 .. count - 1.
  std::uint64_t below(std::uint64_t count) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>((*this)()) * count) >> 64);
  }
  /// Exponential with mean 1.
  double exponential();

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace epitie
