#include "network/process/random_lanes.hpp"

#include <algorithm>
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
constexpr hn::CappedTag<std::uint32_t, 2 * lanes> halves;
constexpr hn::CappedTag<std::int32_t, 2 * lanes> integers;
constexpr hn::CappedTag<float, 2 * lanes> floats;
using Words = hn::Vec<decltype(words)>;
using Reals = hn::Vec<decltype(reals)>;

constexpr std::size_t block = 64;

/// Replaces up to a `block` of numbers in (0, 1] by minus their natural logarithms, to about 1e-15.
/// Highway's own uses fused multiply-add where there is one, and so depends on the processor. The
/// steps of one logarithm wait for each other, so short loops run faster than one long one.
HWY_INLINE void minus_logs(std::span<double> numbers) {
  constexpr auto highest_rest = std::bit_cast<std::uint64_t>(std::numbers::sqrt2);
  const Reals one = hn::Set(reals, 1);
  const Reals two_to_52 = hn::Set(reals, 0x1p52);
  HWY_ALIGN std::array<double, block> ratios, series;
  for (std::size_t i = 0; i < numbers.size(); i += hn::Lanes(reals)) {
    // A number is 2^-halvings * rest, with rest between the square roots of 1/2 and 2.
    const Words bits = hn::BitCast(words, hn::LoadU(reals, &numbers[i]));
    const Words halvings = hn::ShiftRight<52>(hn::Sub(hn::Set(words, highest_rest), bits));
    const Reals rest = hn::BitCast(reals, hn::Add(bits, hn::ShiftLeft<52>(halvings)));
    const Reals count = hn::Sub(hn::Or(hn::BitCast(reals, halvings), two_to_52), two_to_52);
    hn::StoreU(hn::Mul(count, hn::Set(reals, std::numbers::ln2)), reals, &numbers[i]);
    hn::Store(hn::Div(hn::Sub(rest, one), hn::Add(rest, one)), reals, &ratios[i]);
  }
  // log(rest) = 2 atanh(ratio), by its series.
  const auto add_terms = [&](Reals sum, std::size_t i, int highest_odd) HWY_ATTR {
    const Reals ratio = hn::Load(reals, &ratios[i]);
#pragma GCC unroll 4
    for (int term = 0; term < 4; ++term) {
      sum = hn::Add(hn::Mul(sum, hn::Mul(ratio, ratio)),
                    hn::Set(reals, 2.0 / (highest_odd - 2 * term)));
    }
    return sum;
  };
  for (std::size_t i = 0; i < numbers.size(); i += hn::Lanes(reals)) {
    hn::Store(add_terms(hn::Set(reals, 2.0 / 17), i, 15), reals, &series[i]);
  }
  for (std::size_t i = 0; i < numbers.size(); i += hn::Lanes(reals)) {
    const Reals log_rest =
        hn::Mul(hn::Load(reals, &ratios[i]), add_terms(hn::Load(reals, &series[i]), i, 7));
    hn::StoreU(hn::Sub(hn::LoadU(reals, &numbers[i]), log_rest), reals, &numbers[i]);
  }
}

HWY_INLINE void store(Words bits, std::uint64_t* place) { hn::StoreU(bits, words, place); }

/// As a number in (0, 1].
HWY_INLINE void store(Words bits, double* place) {
  const Reals from_1_to_2 = hn::Or(hn::BitCast(reals, hn::ShiftRight<12>(bits)), hn::Set(reals, 1));
  hn::StoreU(hn::Sub(hn::Set(reals, 2), from_1_to_2), reals, place);
}

/// Two places for the halves of one word.
struct FloatPair {
  std::array<float, 2> halves;
};

/// As two numbers in (0, 1].
HWY_INLINE void store(Words bits, FloatPair* place) {
#if HWY_TARGET == HWY_SCALAR
  for (const int half : {0, 1}) {
    const auto whole = static_cast<std::uint32_t>(hn::GetLane(bits) >> (32 * half)) >> 1;
    place->halves[half] = (static_cast<float>(whole) + 0.5F) * 0x1p-31F;
  }
#else
  const auto wholes = hn::BitCast(integers, hn::ShiftRight<1>(hn::BitCast(halves, bits)));
  const auto centred = hn::Add(hn::ConvertTo(floats, wholes), hn::Set(floats, 0.5F));
  hn::StoreU(hn::Mul(centred, hn::Set(floats, 0x1p-31F)), floats, place->halves.data());
#endif
}

/// As `minus_logs`, in single precision.
HWY_INLINE void minus_short_logs(std::span<float> numbers) {
  constexpr auto highest_rest = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float>);
  const auto one = hn::Set(floats, 1);
  for (std::size_t i = 0; i < numbers.size(); i += hn::Lanes(floats)) {
    const auto bits = hn::BitCast(integers, hn::LoadU(floats, &numbers[i]));
    const auto halvings = hn::ShiftRight<23>(hn::Sub(hn::Set(integers, highest_rest), bits));
    const auto rest = hn::BitCast(floats, hn::Add(bits, hn::ShiftLeft<23>(halvings)));
    const auto ratio = hn::Div(hn::Sub(rest, one), hn::Add(rest, one));
    const auto square = hn::Mul(ratio, ratio);
    auto series = hn::Set(floats, 2.0F / 7);
#pragma GCC unroll 3
    for (const float term : {2.0F / 5, 2.0F / 3, 2.0F}) {
      series = hn::Add(hn::Mul(series, square), hn::Set(floats, term));
    }
    const auto of_halvings =
        hn::Mul(hn::ConvertTo(floats, halvings), hn::Set(floats, std::numbers::ln2_v<float>));
    hn::StoreU(hn::Sub(of_halvings, hn::Mul(ratio, series)), floats, &numbers[i]);
  }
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
void fill_with_exponentials(std::uint64_t* state, std::span<double> draws) {
  fill(state, draws);
  for (std::size_t first = 0; first < draws.size(); first += block) {
    minus_logs(draws.subspan(first, std::min(block, draws.size() - first)));
  }
}
void fill_with_short_exponentials(std::uint64_t* state, std::span<float> draws) {
  fill(state, std::span(reinterpret_cast<FloatPair*>(draws.data()), draws.size() / 2));
  minus_short_logs(draws);
}

}  // namespace epitie::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace epitie {

HWY_EXPORT(fill_with_bits);
HWY_EXPORT(fill_with_exponentials);
HWY_EXPORT(fill_with_short_exponentials);

void RandomLanes::fill_bits(std::span<std::uint64_t> bits) {
  HWY_DYNAMIC_DISPATCH(fill_with_bits)(state_.data(), bits);
}

void RandomLanes::fill_exponentials(std::span<double> draws) {
  HWY_DYNAMIC_DISPATCH(fill_with_exponentials)(state_.data(), draws);
}

void RandomLanes::fill_short_exponentials(std::span<float> draws) {
  HWY_DYNAMIC_DISPATCH(fill_with_short_exponentials)(state_.data(), draws);
}

}  // namespace epitie
#endif
