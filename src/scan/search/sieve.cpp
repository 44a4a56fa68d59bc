#include "scan/search/sieve.hpp"

#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scan/search/sieve.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace epitie::scan::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <typename Tag, typename Count>
HWY_INLINE void collect(Tag tag, hn::Vec<Tag> cases, DullCounts<Count> dull, Candidate first,
                        std::vector<Candidate>& found) {
  const auto notable =
      hn::Or(hn::Lt(cases, hn::Set(tag, dull.fewest)), hn::Gt(cases, hn::Set(tag, dull.most)));
  if (hn::AllFalse(tag, notable)) return;
  std::array<Count, block_size / 4> counts;
  std::array<std::uint8_t, 8> lanes{};
  hn::StoreU(cases, tag, counts.data());
  hn::StoreMaskBits(tag, notable, lanes.data());
  std::uint32_t left = lanes[0] | lanes[1] << 8U | lanes[2] << 16U | std::uint32_t{lanes[3]} << 24U;
  for (; left != 0; left &= left - 1) {
    const std::uint32_t lane = std::countr_zero(left);
    found.push_back({first.step, first.replicate + lane, counts[lane]});
  }
}

/// Four running totals stay in registers, and share one test.
template <typename Count>
void sieve_block(const Count* block, std::span<const Step<Count>> steps,
                 std::vector<Candidate>& found) {
  const hn::CappedTag<Count, block_size / 4> tag;
  const auto lanes = static_cast<std::uint32_t>(hn::Lanes(tag));
  for (std::uint32_t first = 0; first < block_size; first += 4 * lanes) {
    auto a = hn::Zero(tag), b = a, c = a, d = a;
    for (std::uint32_t step = 0; step < steps.size(); ++step) {
      const Count* added = block + steps[step].site * block_size + first;
      a = hn::Add(a, hn::LoadU(tag, added));
      b = hn::Add(b, hn::LoadU(tag, added + lanes));
      c = hn::Add(c, hn::LoadU(tag, added + 2 * lanes));
      d = hn::Add(d, hn::LoadU(tag, added + 3 * lanes));
      const DullCounts<Count> dull = steps[step].dull;
      const auto low = hn::Lt(hn::Min(hn::Min(a, b), hn::Min(c, d)), hn::Set(tag, dull.fewest));
      const auto high = hn::Gt(hn::Max(hn::Max(a, b), hn::Max(c, d)), hn::Set(tag, dull.most));
      if (HWY_LIKELY(hn::AllFalse(tag, hn::Or(low, high)))) continue;
      collect(tag, a, dull, {step, first}, found);
      collect(tag, b, dull, {step, first + lanes}, found);
      collect(tag, c, dull, {step, first + 2 * lanes}, found);
      collect(tag, d, dull, {step, first + 3 * lanes}, found);
    }
  }
}

void sieve_narrow(const std::int16_t* block, std::span<const Step<std::int16_t>> steps,
                  std::vector<Candidate>& found) {
  sieve_block(block, steps, found);
}

void sieve_wide(const std::int32_t* block, std::span<const Step<std::int32_t>> steps,
                std::vector<Candidate>& found) {
  sieve_block(block, steps, found);
}

}  // namespace epitie::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace epitie::scan {

HWY_EXPORT(sieve_narrow);
HWY_EXPORT(sieve_wide);

void sieve(const std::int16_t* block, std::span<const Step<std::int16_t>> steps,
           std::vector<Candidate>& found) {
  HWY_DYNAMIC_DISPATCH(sieve_narrow)(block, steps, found);
}

void sieve(const std::int32_t* block, std::span<const Step<std::int32_t>> steps,
           std::vector<Candidate>& found) {
  HWY_DYNAMIC_DISPATCH(sieve_wide)(block, steps, found);
}

}  // namespace epitie::scan
#endif
