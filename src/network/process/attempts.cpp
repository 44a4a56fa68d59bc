#include "network/process/attempts.hpp"

#include <algorithm>

namespace epitie {

void Endings::draw(RandomLanes& random, double after, TieId places) {
  if (!draw_times(random, after)) return;
  std::array<std::uint64_t, size> bits;
  random.fill_bits(bits);
#pragma GCC unroll 8
  for (std::size_t i = 0; i < size; ++i) {
    attempts_[i].tie = 1 + static_cast<TieId>((static_cast<__uint128_t>(bits[i]) * places) >> 64);
  }
}

void Proposals::sieve_by_age_gap(double centre, double coefficient) {
  const double past_rounding = 1e-3 + 1e-6 * std::abs(centre);
  const bool narrows = coefficient < -1e-9;
  centre_ = static_cast<float>(centre);
  years_per_score_ = static_cast<float>(narrows ? 1 / coefficient : 0);
  least_reach_ = static_cast<float>(narrows ? past_rounding : infinity);
}

void Proposals::draw(RandomLanes& random, double after, const PartnerPools& pools) {
  standing_ = taken_ = 0;
  if (!draw_times(random, after)) return;
  random.fill_short_exponentials(margins_);
  if (pools.open_pools() == 1) {
    aim<1>(random, pools);
  } else if (pools.open_pools() == 2) {
    aim<2>(random, pools);
  } else {
    aim<0>(random, pools);
  }
  sieve();
}

void Proposals::aim_at(const PartnerPools& pools, double now) {
  if (rate_ == 0) return;
  const PartnerPools::Seat* const seats = pools.seating().seats();
  for (Proposal& proposal : std::span(attempts_).first(size + 1)) {
    for (const PartnerPools::Seat** seat : {&proposal.first, &proposal.second}) {
      *seat = seats + (reinterpret_cast<std::uintptr_t>(*seat) - seats_) / sizeof(**seat);
    }
  }
  seats_ = reinterpret_cast<std::uintptr_t>(seats);
  // People may have been seated since the copy was made.
  for (std::size_t i = size; i-- > taken_ && attempts_[i].time >= now;) {
    standing_ |= std::uint64_t{1} << i;
  }
  go_to(std::countr_zero(standing_));
}

template <std::size_t known_open_pools>
[[gnu::noinline]] void Proposals::aim(RandomLanes& random, const PartnerPools& __restrict pools) {
  std::array<std::uint64_t, 3 * size> bits;
  random.fill_bits(bits);
  seats_ = reinterpret_cast<std::uintptr_t>(pools.seating().seats());
  const std::size_t open = known_open_pools != 0 ? known_open_pools : pools.open_pools();
  const float least_reach = least_reach_ + 2 * pools.error_of_births();
  const float years_per_score = years_per_score_;
  doubtful_years_ = 2 * least_reach - static_cast<float>(1.01 * ample) * years_per_score;
  attempts_[size].first = attempts_[size].second = pools.seating().seats();
  // Two short loops run faster than one long one.
#pragma GCC unroll 4
  for (std::size_t i = 0; i < size; ++i) attempts_[i].route = pools.draw_route(bits[i]);
#pragma GCC unroll 2
  for (std::size_t i = 0; i < size; ++i) {
    Proposal& proposal = attempts_[i];
    const PartnerPools::Route& route = pools.route(proposal.route);
    proposal.first = pools.draw_seat(route.first, bits[size + i], open);
    proposal.second = pools.draw_seat(route.second, bits[2 * size + i], open);
    proposal.reach = least_reach + (route.numeric_bound - margins_[i]) * years_per_score;
  }
}

[[gnu::noinline]] void Proposals::sieve() {
  std::uint64_t likely = 0;
#pragma GCC unroll 8
  for (std::size_t i = size; i-- > 0;) likely = 2 * likely + (is_likely(attempts_[i]) ? 1 : 0);
  standing_ = likely | std::uint64_t{1} << (size - 1);
  const std::uint8_t stamp = ++stamp_;
  for (std::uint64_t struck = ~standing_; struck != 0; struck &= struck - 1) {
    const Proposal& proposal = attempts_[std::countr_zero(struck)];
    proposal.first->set_stamp(stamp);
    proposal.second->set_stamp(stamp);
  }
  go_to(std::countr_zero(standing_));
}

[[gnu::noinline]] void Proposals::revive(const PartnerPools::Seat& seat, double now) {
  if (standing_ == 0 || used_up()) return;
  for (std::uint64_t struck = ~standing_ >> taken_ << taken_; struck != 0; struck &= struck - 1) {
    const int place = std::countr_zero(struck);
    const Proposal& proposal = attempts_[place];
    if (proposal.first != &seat && proposal.second != &seat) continue;
    if (proposal.time >= now) standing_ |= std::uint64_t{1} << place;
  }
  go_to(std::countr_zero(standing_));
}

const Proposal* Proposals::take_likely(double limit) {
  if (rate_ == 0) return nullptr;
  for (go_to(taken_); next_time_ < limit;) {
    const Proposal& proposal = AttemptBatch::take();
    taken_ = next_;
    if (is_likely(proposal)) return &proposal;
  }
  return nullptr;
}

}  // namespace epitie
