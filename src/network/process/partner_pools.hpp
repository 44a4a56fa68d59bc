#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "network/process/alias_table.hpp"
#include "network/structure.hpp"

namespace epitie {

/// Proposes pairs for one layer, at a rate that is never below any pair's rate of forming a tie.
///
/// A *cell* is a stratum and a band of age (or of another number that a term uses). Within a cell,
/// people whose next tie would change the statistics alike share a *pool* and a weight. A proposal
/// draws a *route* between two cells and then a *seat* in a pool of each. Pools offer more seats
/// than they have people, so proposals do not depend on who sits where, and the tables need
/// rebuilding only when a pool outgrows its seats.
class PartnerPools {
 public:
  struct Route {
    std::uint32_t first = 0;  ///< each cell's first pool
    std::uint32_t second = 0;
    std::uint32_t pair = 0;
    double numeric_bound = 0;  ///< the most that numeric terms add to the log rate on this route
  };
  struct Seat {
    float birth = std::numeric_limits<float>::quiet_NaN();
    PersonId person = nobody;
  };

  PartnerPools(const Structure& structure, std::size_t layer, std::size_t people);

  /// The number that bands divide, as `NumericForm::variable`.
  int banded_variable() const { return variable_; }
  /// The band of someone's number; for age, give minus the time of birth.
  std::uint8_t band_of(double number);
  std::size_t pool_of(std::size_t kind, std::size_t band) const {
    return first_pool_[kind] + band * classes_;
  }

  bool is_full(std::size_t pool) const { return pools_[pool].vacancies == 0; }
  void enlarge(std::size_t pool);
  /// The pool must not be full. Returns the position in it.
  std::uint32_t add(std::size_t pool, Seat seat) {
    Pool& into = pools_[pool];
    const std::uint32_t position = into.vacant[--into.vacancies];
    into.seats[position] = seat;
    return position;
  }
  void remove(std::size_t pool, std::uint32_t position) {
    Pool& from = pools_[pool];
    from.seats[position] = {};
    from.vacant[from.vacancies++] = position;
  }
  [[gnu::always_inline]] void prefetch(std::size_t pool, std::uint32_t position) const {
    __builtin_prefetch(&pools_[pool].seats[position]);
  }

  /// `pair_rates` gives, by pair of strata, the rate of a pair before any statistic counts.
  void reweigh(const Structure& structure, std::span<const double> coefficients,
               std::span<const double> pair_rates, double age_clock);
  bool bands_moved() const { return bands_moved_; }
  /// Seats drawn earlier are void once this is true, and after `reweigh` or `renew_seats`.
  bool outgrown() const { return outgrown_; }
  void renew_seats();
  /// The people whom the last `reweigh` or `renew_seats` moved, and their new positions.
  std::span<const std::pair<PersonId, std::uint32_t>> reseated() const { return reseated_; }
  /// Proposals after which it pays to withdraw seats that have fallen empty.
  std::int64_t patience() const { return 1000 + 80 * static_cast<std::int64_t>(routes_.size()); }

  double rate() const { return rate_; }
  std::uint32_t draw_route(std::uint64_t random_bits) const { return table_.draw(random_bits); }
  const Route& route(std::uint32_t index) const { return routes_[index]; }
  /// A cell's pools that can have weight.
  std::size_t open_pools() const { return classes_ - 1; }
  /// The low bits choose one of a cell's pools, and the high bits a seat. `open` is `open_pools()`,
  /// which the caller may know as a constant.
  const Seat* draw_seat(std::size_t first_pool, std::uint64_t random_bits, std::size_t open) const {
    const Pool* const first = &pools_[first_pool];
    std::size_t passed = 0;
    for (std::size_t i = 0; i + 1 < open; ++i) {
      passed += static_cast<std::uint32_t>(random_bits) >= first[i].share_so_far ? 1 : 0;
    }
    const Pool& pool = first[passed];
    return &pool.seats[(static_cast<__uint128_t>(random_bits) * pool.offered) >> 64];
  }

 private:
  struct alignas(64) Pool {
    std::vector<Seat> seats;
    std::vector<std::uint32_t> vacant;  // as long as `seats`; the first `vacancies` count
    std::uint64_t share_so_far = 0;     // of the cell's weight, up to this pool and out of 2^32
    std::uint32_t offered = 0;          // seats.size(), which is slower to work out
    std::uint32_t vacancies = 0;

    std::uint32_t people() const { return offered - vacancies; }
  };
  void offer(Pool& pool, std::uint32_t seats);
  double renew_cell(std::size_t first_pool, double slack);
  void choose_bands(const Structure& structure, std::size_t people);
  void sort_kinds_into_classes(const Structure& structure);
  Range range_in_band(const Structure& structure, int variable, std::size_t band,
                      double age_clock) const;
  void add_routes(const Structure& structure, std::span<const double> coefficients, std::size_t one,
                  std::size_t other, double rate, double age_clock);

  std::vector<Pool> pools_;
  std::vector<std::size_t> first_pool_;  // by kind
  std::size_t classes_ = 0;
  bool outgrown_ = false;
  bool bands_moved_ = false;
  std::vector<Route> routes_;
  AliasTable table_;

  std::size_t layer_;
  int variable_ = NumericForm::age;
  double band_width_ = 0;
  std::vector<double> band_starts_{0};
  std::uint8_t last_band_ = 0;
  std::vector<std::vector<std::size_t>> class_kinds_;  // by stratum, a kind from each class
  std::vector<double> weights_;                        // of each seat, by pool
  std::vector<double> cell_weights_;                   // at each cell's first pool
  std::vector<double> route_rates_;
  std::vector<std::pair<PersonId, std::uint32_t>> reseated_;
  std::vector<double> scratch_;
  double rate_ = 0;
};

}  // namespace epitie
