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
  years_per_score_ = narrows ? 1 / coefficient : 0;
  least_reach_ = narrows ? past_rounding : infinity;
}

void Proposals::draw(RandomLanes& random, double after, const PartnerPools& pools) {
  if (!draw_times(random, after)) return;
  random.fill_bits(bits_);
  random.fill_exponentials(margins_);
  aim_at(pools);
}

void Proposals::aim_at(const PartnerPools& pools) {
  if (rate_ == 0) return;
  pools.open_pools() == 2 ? aim_with<2>(pools) : aim_with<0>(pools);
}

template <std::size_t known_open_pools>
[[gnu::noinline]] void Proposals::aim_with(const PartnerPools& __restrict pools) {
  const std::size_t open = known_open_pools != 0 ? known_open_pools : pools.open_pools();
  // Two short loops run faster than one long one.
  for (std::size_t i = 0; i < size; ++i) attempts_[i].route = pools.draw_route(bits_[i]);
  for (std::size_t i = 0; i < size; ++i) {
    Proposal& proposal = attempts_[i];
    const PartnerPools::Route& route = pools.route(proposal.route);
    proposal.first = pools.draw_seat(route.first, bits_[size + i], open);
    proposal.second = pools.draw_seat(route.second, bits_[2 * size + i], open);
    proposal.reach =
        static_cast<float>(least_reach_ + (route.numeric_bound - margins_[i]) * years_per_score_);
  }
}

}  // namespace epitie
