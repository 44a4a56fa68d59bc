#pragma once

// What a study needs from a model to say what an alternative averts, when and in whom.

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"

namespace epitie {

/// From one moment up to another: calendar years, in which 2027 is the start of 2027, or ages.
struct Period {
  double from = missing;
  double to = missing;

  bool empty() const { return !(from < to); }
  /// The last calendar year of which it has any part.
  double last_year() const { return std::ceil(to - 1e-6) - 1; }
};

struct CostBasis {
  double from_year = 0;  ///< costs and DALYs count from it, and are discounted to it
  bool year_is_stated = false;
  double discount_rate = 0;
};

/// What one arm simulates.
struct Extent {
  Period years;
  Period ages;
  double people = 0;          ///< at the start
  double runs_part_year = 0;  ///< all replicates are one and the same run until then
  std::optional<CostBasis> costs;
  /// Why averting infections can add deaths here, and what to do about it; empty if it cannot.
  std::string why_prevention_harms;
};

/// When an alternative, as its scenario states it, first differs from its baseline.
struct Parting {
  double year = infinity;  ///< in anything but `[costs]`
  std::string key;         ///< that differs then
  double costs_year = infinity;
  double scheduled_year = infinity;  ///< the first difference that begins after the run does
};

/// The years over which one alternative is compared with the baseline.
struct ComparedYears {
  Period health;
  Period costs;  ///< of costs and DALYs, and of the infections that costs are divided by
};

/// What befell the population in a stretch of one calendar year.
struct BurdenSlice {
  static constexpr std::size_t band_years = 5;
  static constexpr std::size_t bands = 17;                       ///< the last is 80+
  using BySexAndAge = std::array<std::array<double, bands>, 2>;  ///< women first

  Period years;
  double person_years = 0;
  double cost = 0;  ///< discounted, as are the DALYs
  double dalys = 0;
  BySexAndAge infections{};
  BySexAndAge deaths{};

  static std::size_t band_of(double age) {
    return static_cast<std::size_t>(std::clamp(age / band_years, 0.0, bands - 1.0));
  }
};

/// A run's slices in order; what `count_burden` was given; and the ages simulated.
inline constexpr Working<BurdenSlice> burden_slices{"burden slices"};
inline constexpr Working<ComparedYears> burden_years{"burden years"};
inline constexpr Working<Period> burden_ages{"burden ages"};

/// A second base class for a `Setup` whose infections and deaths have a time, a sex and an age.
/// Other models are compared by their outcomes for the whole run.
class CountsBurden {
 public:
  virtual ~CountsBurden() = default;

  /// Empty if this setup has no epidemic.
  virtual std::optional<Extent> extent() const = 0;
  /// `baseline` is a setup of the same model.
  virtual Parting parting_from(const Setup& baseline) const = 0;
  /// Asks, before `prepare`, for runs that keep the three lists above. No slice may straddle the
  /// start of a year or an end of one of these periods, which are those of each alternative.
  virtual void count_burden(const std::vector<ComparedYears>& periods) = 0;
};

}  // namespace epitie
