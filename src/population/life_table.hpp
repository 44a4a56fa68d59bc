#pragma once

#include <array>
#include <utility>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "core/table.hpp"
#include "io/tables/labels.hpp"

namespace epitie {

/// Death rates that are constant within each age band and calendar period. The first period
/// reaches back, and the last forward, without end.
class LifeTable {
 public:
  /// Nobody dies.
  LifeTable() = default;
  /// Columns `sex`, `age_start`, `mx`, and optionally `age_width` (empty when open-ended),
  /// `year_start` and `year_end`. A gap between the two ages, or between periods, is refused.
  LifeTable(const Table& table, double from_age, double to_age);

  double rate(bool male, double age, double year) const;
  /// How long someone lives on, up to `to_age`, given an exponential draw with mean 1.
  double years_to_live(bool male, double age, double year, double to_age, double draw) const;
  /// A ceiling on anyone's cumulative hazard between two ages, whenever they are born.
  double most_hazard(bool male, double from_age, double to_age) const;
  /// The mean of `years_to_live` if the rates of `year` held throughout.
  double expected_years(bool male, double age, double year, double to_age) const;

  /// The first year that it has rates for, and the end of the last; infinite where it has no end.
  std::pair<double, double> years() const { return years_; }

  void scale(double factor);
  /// Keeps only the period that holds `year`.
  void freeze(double year);
  /// Caps each rate at a log-linear trend between the periods that hold two years, which takes out
  /// a hump of deaths between them.
  void remove_hump(double year_before, double year_after);

 private:
  struct Bands {
    std::vector<double> ages;  // where each starts
    std::vector<double> rates;
    std::size_t band_of(double age) const;
  };
  struct Period {
    double start = 0;
    std::array<Bands, 2> by_sex{Bands{{0}, {0}}, Bands{{0}, {0}}};
  };
  static Bands read_bands(const Table& table, std::vector<std::size_t> rows, double from_age,
                          double to_age, const std::string& whose);
  std::size_t period_of(double year) const;

  std::vector<Period> periods_{1};
  std::pair<double, double> years_{-infinity, infinity};
};

}  // namespace epitie
