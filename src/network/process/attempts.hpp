#pragma once

#include <array>
#include <cmath>

#include "network/process/partner_pools.hpp"
#include "network/process/random_lanes.hpp"
#include "network/process/tie_store.hpp"

namespace epitie {

/// One batch of a Poisson stream of attempts. All the chance in them is drawn ahead of the state
/// that decides them, which keeps the processor busy and lets memory be fetched early. Attempts not
/// yet used owe nothing to the past, so they can be dropped at any time.
template <typename Attempt>
class AttemptBatch {
 public:
  static constexpr std::size_t size = 64;

  double next_time() const { return attempts_[next_].time; }
  const Attempt& take() { return attempts_[next_++]; }
  bool used_up() const { return next_ == size; }
  /// Empty if the rate is 0.
  std::span<const Attempt> all() const { return {attempts_.data(), rate_ > 0 ? size : 0}; }
  void set_rate(double per_year) { rate_ = per_year; }

 protected:
  /// Returns false if none will ever come.
  bool draw_times(RandomLanes& random, double after) {
    next_ = 0;
    attempts_.front().time = infinity;
    if (rate_ == 0) return false;
    std::array<double, size> waits;
    random.fill_exponentials(waits);
    const double mean_wait = 1 / rate_;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < size; ++i) attempts_[i].time = after += waits[i] * mean_wait;
    return true;
  }

  std::size_t next_ = 0;
  double rate_ = 0;
  std::array<Attempt, size + 1> attempts_{};  // the last never comes, and so ends a search
};

struct Ending {
  double time = infinity;
  TieId tie = 0;  ///< its place may be vacant
};

class Endings : public AttemptBatch<Ending> {
 public:
  void draw(RandomLanes& random, double after, TieId places);
};

struct Proposal {
  double time = infinity;
  const PartnerPools::Seat* first = nullptr;
  const PartnerPools::Seat* second = nullptr;
  float reach = 0;  ///< it fails if the age gap is further than this from the centre
  std::uint32_t route = 0;
};

/// Most proposals fail, on an empty seat or on the age gap. A sieve passes over nearly all of those
/// without reading the people, and never over one that would succeed.
class Proposals : public AttemptBatch<Proposal> {
 public:
  /// For a score of `coefficient` times the distance of the age gap from `centre`.
  void sieve_by_age_gap(double centre, double coefficient);

  void draw(RandomLanes& random, double after, const PartnerPools& pools);
  /// Points the same proposals at a copy of the pools.
  void aim_at(const PartnerPools& pools);

  /// Takes proposals that come before `limit`, up to the first that may succeed.
  const Proposal* take_likely(double limit) {
    for (const Proposal* next = &attempts_[next_]; next->time < limit; ++next) {
      ++next_;
      if (is_likely(*next)) return next;
    }
    return nullptr;
  }
  /// An empty seat has no time of birth, and so fails.
  bool is_likely(const Proposal& proposal) const {
    return std::abs(proposal.second->birth - proposal.first->birth - centre_) <= proposal.reach;
  }
  /// By how much the score of the one last taken may fall short of its route's bound.
  double margin() const { return margins_[next_ - 1]; }

 private:
  template <std::size_t known_open_pools>
  void aim_with(const PartnerPools& pools);

  float centre_ = 0;
  double years_per_score_ = 0;
  double least_reach_ = infinity;
  std::array<double, size> margins_{};
  std::array<std::uint64_t, 3 * size> bits_{};
};

}  // namespace epitie
