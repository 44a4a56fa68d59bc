#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "network/alias_table.hpp"
#include "network/structure.hpp"

namespace epitie {

/// Proposes pairs for one layer, at a rate that is never below any pair's rate of forming a tie.
///
/// A *cell* is a stratum and a band of age (or of another number that a term uses). Within a cell,
/// people whose next tie would change the statistics alike share a *pool* and a weight. A proposal
/// draws a *route* between two cells and then a person in each. Cells are drawn by a ceiling on
/// their weight, with the spare part of the ceiling proposing nobody, so the table of routes needs
/// rebuilding only when a cell outgrows its ceiling.
class PartnerPools {
 public:
  struct Route {
    std::uint16_t first = 0;
    std::uint16_t second = 0;
    std::uint32_t pair = 0;
    double numeric_bound = 0;  ///< the most that numeric terms add to the log rate on this route
  };

  PartnerPools(const Structure& structure, std::size_t layer, std::size_t people);

  /// The number that bands divide, as `NumericForm::variable`.
  int banded_variable() const { return variable_; }
  /// The band of someone's number; for age, give minus the time of birth.
  std::uint8_t band_of(double number);
  std::uint32_t pool_of(std::size_t kind, std::uint8_t band) const {
    return first_pool_[kind] + band * classes_;
  }

  /// Returns the person's position in the pool.
  std::uint32_t add(std::uint32_t pool, PersonId person) {
    Pool& into = pools_[pool];
    const std::uint32_t position = into.size++;
    into.members[position] = person;
    if (&into.members[position] == &into.members.back()) [[unlikely]] {
      grow(into);
    }
    into.mass += into.weight;
    double& room = cells_[into.cell].room;
    room -= into.weight;
    if (room < 0) [[unlikely]] {
      outgrown_ = true;
    }
    return position;
  }
  /// Returns the person who now has the vacated position.
  PersonId remove(std::uint32_t pool, std::uint32_t position) {
    Pool& from = pools_[pool];
    const PersonId last = from.members[position] = from.members[--from.size];
    from.mass -= from.weight;
    cells_[from.cell].room += from.weight;
    return last;
  }
  /// What `remove` will touch.
  void prefetch(std::uint32_t pool, std::uint32_t position) const {
    __builtin_prefetch(pools_[pool].members.data() + position);
  }

  /// `pair_rates` gives, by pair of strata, the rate of a pair before any statistic counts.
  void reweigh(const Structure& structure, std::span<const double> coefficients,
               std::span<const double> pair_rates, double age_clock);
  bool bands_moved() const { return bands_moved_; }
  bool outgrown() const { return outgrown_; }
  void renew_ceilings();
  /// Proposals after which ceilings that have grown loose are worth renewing.
  std::int64_t patience() const { return 1000 + 40 * static_cast<std::int64_t>(routes_.size()); }

  double rate() const { return rate_; }
  const Route& draw_route(double uniform) const { return routes_[table_.draw(uniform)]; }
  double ceiling(std::size_t cell) const { return cells_[cell].ceiling; }
  std::uint32_t first_pool_in(std::size_t cell) const { return cell * classes_; }

  struct Pick {
    const PersonId* person;  ///< can always be read, so that the caller needs no branch
    bool found;
  };
  /// A cell's pools that have weight.
  std::uint32_t open_pools() const { return classes_ - 1; }
  /// Whoever lies at `depth` when a cell's people are stacked by weight. `open` is `open_pools()`,
  /// which the caller may know as a constant.
  Pick pick(std::uint32_t first_pool, double depth, std::uint32_t open) const {
    const Pool* pool = &pools_[first_pool];
    // Without branches, which would be mispredicted.
    for (std::uint32_t passed = 1; passed < open; ++passed) {
      const double rest = depth - pool->mass;
      const auto stays = static_cast<std::uint64_t>(std::bit_cast<std::int64_t>(rest) >> 63);
      depth = std::bit_cast<double>((std::bit_cast<std::uint64_t>(depth) & stays) |
                                    (std::bit_cast<std::uint64_t>(rest) & ~stays));
      pool += ~stays & 1;
    }
    const auto position = static_cast<std::uint64_t>(
        static_cast<std::int64_t>(std::min(depth * pool->inverse_weight, 5e9)));
    return {&pool->members[std::min<std::uint64_t>(position, pool->size)], position < pool->size};
  }

 private:
  struct alignas(64) Pool {
    std::vector<PersonId> members{0};  // always longer than `size`
    double mass = 0;                   // weight times size
    double weight = 0;
    double inverse_weight = 0;
    std::uint32_t size = 0;
    std::uint32_t cell = 0;
  };
  struct Cell {
    double ceiling = 0;
    double room = 0;
  };
  [[gnu::noinline]] static void grow(Pool& pool);
  void choose_bands(const Structure& structure, std::size_t people);
  void sort_kinds_into_classes(const Structure& structure);
  Range range_in_band(const Structure& structure, int variable, std::size_t band,
                      double age_clock) const;
  void add_routes(const Structure& structure, std::span<const double> coefficients, std::size_t one,
                  std::size_t other, double rate, double age_clock);

  std::size_t layer_;
  int variable_ = NumericForm::age;
  double band_width_ = 0;
  std::vector<double> band_starts_{0};
  std::uint32_t classes_ = 0;
  std::vector<std::uint32_t> first_pool_;              // by kind
  std::vector<std::vector<std::size_t>> class_kinds_;  // by stratum, a kind from each class

  std::vector<Pool> pools_;
  std::vector<Cell> cells_;
  std::vector<Route> routes_;
  std::vector<double> route_rates_;
  std::vector<double> scratch_;
  AliasTable table_;
  double rate_ = 0;
  bool outgrown_ = false;
  bool bands_moved_ = false;
};

}  // namespace epitie
