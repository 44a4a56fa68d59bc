#include "network/process/random_lanes.hpp"

#include <bit>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "network/process/random_lanes.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace epitie::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t lanes = RandomLanes::lanes;
constexpr hn::CappedTag<std::uint64_t, lanes> words;
constexpr hn::CappedTag<double, lanes> reals;
using Words = hn::Vec<decltype(words)>;
using Reals = hn::Vec<decltype(reals)>;

/// Minus the natural logarithm of numbers in (0, 1], to about 1e-15. Highway's own uses fused
/// multiply-add where there is one, and so depends on the processor.
HWY_INLINE Reals minus_log(Reals x) {
  // x = 2^-halvings * rest, with rest between the square roots of 1/2 and 2.
  constexpr auto highest_rest = std::bit_cast<std::uint64_t>(std::numbers::sqrt2);
  const Words bits = hn::BitCast(words, x);
  const Words halvings = hn::ShiftRight<52>(hn::Sub(hn::Set(words, highest_rest), bits));
  const Reals rest = hn::BitCast(reals, hn::Add(bits, hn::ShiftLeft<52>(halvings)));
  const Reals two_to_52 = hn::Set(reals, 0x1p52);
  const Reals count = hn::Sub(hn::Or(hn::BitCast(reals, halvings), two_to_52), two_to_52);

  // log(rest) = 2 atanh(s), by its series in s.
  const Reals one = hn::Set(reals, 1);
  const Reals s = hn::Div(hn::Sub(rest, one), hn::Add(rest, one));
  const Reals square = hn::Mul(s, s);
  Reals series = hn::Set(reals, 2.0 / 17);
#pragma GCC unroll 8
  for (int odd = 15; odd > 0; odd -= 2) {
    series = hn::Add(hn::Mul(series, square), hn::Set(reals, 2.0 / odd));
  }
  return hn::Sub(hn::Mul(count, hn::Set(reals, std::numbers::ln2)), hn::Mul(s, series));
}

HWY_INLINE void store(Words bits, std::uint64_t* place) { hn::StoreU(bits, words, place); }

HWY_INLINE void store(Words bits, double* place) {
  const Reals from_1_to_2 = hn::Or(hn::BitCast(reals, hn::ShiftRight<12>(bits)), hn::Set(reals, 1));
  hn::StoreU(minus_log(hn::Sub(hn::Set(reals, 2), from_1_to_2)), reals, place);
}

template <typename Draw>
HWY_INLINE void fill(std::uint64_t* state, std::span<Draw> draws) {
  for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(words)) {
    Words a = hn::LoadU(words, state + lane);
    Words b = hn::LoadU(words, state + lanes + lane);
    Words c = hn::LoadU(words, state + 2 * lanes + lane);
    Words d = hn::LoadU(words, state + 3 * lanes + lane);
    for (std::size_t i = lane; i < draws.size(); i += lanes) {
      store(hn::Add(hn::RotateRight<64 - 23>(hn::Add(a, d)), a), &draws[i]);
      const Words shifted = hn::ShiftLeft<17>(b);
      c = hn::Xor(c, a);
      d = hn::Xor(d, b);
      b = hn::Xor(b, c);
      a = hn::Xor(a, d);
      c = hn::Xor(c, shifted);
      d = hn::RotateRight<64 - 45>(d);
    }
    hn::StoreU(a, words, state + lane);
    hn::StoreU(b, words, state + lanes + lane);
    hn::StoreU(c, words, state + 2 * lanes + lane);
    hn::StoreU(d, words, state + 3 * lanes + lane);
  }
}

void fill_with_bits(std::uint64_t* state, std::span<std::uint64_t> bits) { fill(state, bits); }
void fill_with_exponentials(std::uint64_t* state, std::span<double> draws) { fill(state, draws); }

}  // namespace epitie::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace epitie {

HWY_EXPORT(fill_with_bits);
HWY_EXPORT(fill_with_exponentials);

void RandomLanes::fill_bits(std::span<std::uint64_t> bits) {
  HWY_DYNAMIC_DISPATCH(fill_with_bits)(state_.data(), bits);
}

void RandomLanes::fill_exponentials(std::span<double> draws) {
  HWY_DYNAMIC_DISPATCH(fill_with_exponentials)(state_.data(), draws);
}

}  // namespace epitie
#endif
