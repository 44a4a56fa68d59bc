#pragma once

#include <array>
#include <bit>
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

  double next_time() const { return next_time_; }
  const Attempt& take() {
    go_to(next_ + 1);
    return attempts_[next_ - 1];
  }
  bool used_up() const { return next_ == size; }
  /// Empty if the rate is 0.
  std::span<const Attempt> all() const { return {attempts_.data(), rate_ > 0 ? size : 0}; }
  /// The next or the one after it, which may be one that never comes.
  const Attempt& ahead(std::size_t places) const { return attempts_[next_ + places]; }
  void set_rate(double per_year) { rate_ = per_year; }

 protected:
  /// Returns false if none will ever come.
  bool draw_times(RandomLanes& random, double after) {
    next_ = 0;
    next_time_ = infinity;
    if (rate_ == 0) return false;
    std::array<float, size> waits;
    random.fill_short_exponentials(waits);
    const double mean_wait = 1 / rate_;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < size; ++i) attempts_[i].time = after += waits[i] * mean_wait;
    go_to(0);
    return true;
  }
  void go_to(std::size_t place) {
    next_ = place;
    next_time_ = attempts_[place].time;
  }

  double next_time_ = infinity;
  std::size_t next_ = 0;
  double rate_ = 0;
  std::array<Attempt, size + 2> attempts_{};  // the last few never come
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

/// Most proposals fail, on an empty seat or on the age gap. A sieve strikes those out of a whole
/// batch as it is drawn, without a branch and without reading the people. One that is struck out
/// can succeed only if someone takes one of its seats. So the sieve stamps those seats, and whoever
/// fills a stamped one must `revive` the proposals. The sieve thus has no effect on the path.
class Proposals : public AttemptBatch<Proposal> {
 public:
  /// A margin that is this much more than a proposal needs covers any other thinning.
  static constexpr double ample = 0.02;

  /// For a score of `coefficient` times the distance of the age gap from `centre`.
  void sieve_by_age_gap(double centre, double coefficient);

  void draw(RandomLanes& random, double after, const PartnerPools& pools);
  /// Points the same proposals at a copy of the pools, and revives those that are not yet past.
  void aim_at(const PartnerPools& pools, double now = 0);

  /// The next that is not struck out. The batch's last never is.
  const Proposal& take() {
    taken_ = next_ + 1;
    standing_ &= standing_ - 1;
    go_to(std::countr_zero(standing_));
    return attempts_[taken_ - 1];
  }
  /// For programs of release 0.1.0: ignores the sieve, and takes proposals that come before
  /// `limit`, up to the first that may succeed.
  const Proposal* take_likely(double limit);
  /// An empty seat has no time of birth, and so fails.
  bool is_likely(const Proposal& proposal) const { return distance(proposal) <= proposal.reach; }
  /// Whether the seats alone show that its margin is ample.
  bool is_sure(const Proposal& proposal) const {
    return distance(proposal) + doubtful_years_ < proposal.reach;
  }
  /// By how much the score of the one last taken may fall short of its route's bound.
  double margin() const { return margins_[taken_ - 1]; }

  bool may_name(const PartnerPools::Seat& seat) const { return seat.stamp() == stamp_; }
  void revive(const PartnerPools::Seat& seat, double now);
  /// Calls visit(proposal) for those that are not struck out.
  template <typename Visit>
  void for_each_standing(Visit visit) const {
    for (std::uint64_t left = standing_; left != 0; left &= left - 1) {
      visit(attempts_[std::countr_zero(left)]);
    }
  }

 private:
  template <std::size_t known_open_pools>
  void aim(RandomLanes& random, const PartnerPools& pools);
  void sieve();
  float distance(const Proposal& proposal) const {
    return std::abs(proposal.second->birth - proposal.first->birth - centre_);
  }

  std::uint64_t standing_ = 0;  // a bit for each proposal that is still to be tried
  std::size_t taken_ = 0;       // one past the last that was
  std::uint8_t stamp_ = 0;
  float centre_ = 0;
  float years_per_score_ = 0;
  float least_reach_ = std::numeric_limits<float>::infinity();
  float doubtful_years_ = 0;  // at the end of the reach
  std::array<float, size> margins_{};
  std::uintptr_t seats_ = 0;  // the address of those that the proposals point into
};

}  // namespace epitie
