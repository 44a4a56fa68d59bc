#pragma once

#include <cstdint>
#include <vector>

#include "network/process/alias_table.hpp"
#include "network/process/seating.hpp"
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
    float numeric_bound = 0;  ///< the most that numeric terms add to the log rate on this route
  };
  using Seat = Seating::Seat;

  PartnerPools(const Structure& structure, std::size_t layer, std::size_t people);

  /// The number that bands divide, as `NumericForm::variable`.
  int banded_variable() const { return variable_; }
  /// The band of someone's number; for age, give minus the time of birth.
  std::uint8_t band_of(double number);
  std::size_t pool_of(std::size_t kind, std::size_t band) const {
    return first_pool_[kind] + band * classes_;
  }

  bool is_full(std::size_t pool) const { return seating_.is_full(pool); }
  void enlarge(std::size_t pool);
  const Seating& seating() const { return seating_; }
  /// The pool must not be full. Returns the seat's position.
  std::uint32_t add(std::size_t pool, Seat seat) { return seating_.add(pool, seat); }
  void remove(std::size_t pool, std::uint32_t position) { seating_.remove(pool, position); }
  /// To be called before someone is first seated.
  void allow_for_birth(float birth) {
    error_of_births_ = std::max(error_of_births_, std::abs(birth) * Seat::relative_error);
  }
  float error_of_births() const { return error_of_births_; }
  [[gnu::always_inline]] void prefetch(std::size_t /*pool*/, std::uint32_t position) const {
    __builtin_prefetch(seating_.seats() + position);
  }

  /// `pair_rates` gives, by pair of strata, the rate of a pair before any statistic counts.
  void reweigh(const Structure& structure, std::span<const double> coefficients,
               std::span<const double> pair_rates, double age_clock);
  bool bands_moved() const { return bands_moved_; }
  /// Seats drawn earlier are void once this is true, and after `reweigh` or `renew_seats`.
  bool outgrown() const { return outgrown_; }
  void renew_seats();
  /// The people whom the last `enlarge`, `reweigh` or `renew_seats` moved, and their new positions.
  std::span<const std::pair<PersonId, std::uint32_t>> reseated() const {
    return seating_.reseated();
  }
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
    std::size_t pool = first_pool;
    for (std::size_t i = 0; i + 1 < open; ++i) {
      pool += static_cast<std::uint32_t>(random_bits) >= shares_so_far_[first_pool + i] ? 1 : 0;
    }
    const Seating::Stretch& stretch = seating_.stretch(pool);
    const auto place =
        static_cast<std::uint32_t>((static_cast<__uint128_t>(random_bits) * stretch.offered) >> 64);
    return seating_.seats() + (stretch.begin + place);
  }

 private:
  /// Two strata that can form ties.
  struct Link {
    std::uint32_t one = 0;
    std::uint32_t other = 0;
    std::uint32_t pair = 0;
    std::size_t first_bound = 0;  // of theirs in `bounds_`
    double rate = 0;
  };
  /// For a pair of bands.
  struct Bound {
    float score = 0;
    double factor = 1;  // its exponential
  };
  /// A cell that has seats with weight.
  struct Cell {
    std::uint32_t band = 0;
    std::uint32_t first_pool = 0;
    double weight = 0;
  };
  double renew_cell(std::size_t first_pool, double slack);
  void choose_bands(const Structure& structure, std::size_t people);
  void sort_kinds_into_classes(const Structure& structure);
  Range range_in_band(const Structure& structure, int variable, std::size_t band,
                      double age_clock) const;
  std::size_t bounds_for(const Structure& structure, std::span<const double> coefficients,
                         std::size_t pair, double age_clock);
  void list_routes();

  Seating seating_;
  std::vector<std::uint64_t> shares_so_far_;  // by pool: of its cell's weight, out of 2^32
  std::vector<std::uint32_t> first_pool_;     // by kind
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
  std::vector<Link> links_;
  std::vector<Bound> bounds_;
  std::vector<std::size_t> bounded_pairs_;  // for each table in `bounds_`, a pair that it suits
  std::vector<Cell> cells_;
  std::vector<std::size_t> first_cell_;  // by stratum
  float error_of_births_ = 0;
  std::vector<double> scratch_;
  double rate_ = 0;
};

}  // namespace epitie
