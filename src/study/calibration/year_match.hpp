#pragma once

#include <string>
#include <vector>

#include "core/table.hpp"

namespace epitie::study {

inline constexpr double same_year = 1e-6;

/// What the number in one row of a series is about.
enum class Timing {
  instant,         ///< the row's own moment, as for prevalence
  since_last_row,  ///< the time since the row before, as for a simulated incidence
  year_before      ///< the twelve months before the row, as for partners per year
};

/// The rows of a series whose weighted mean answers a target for one year.
struct YearMatch {
  struct Row {
    std::size_t index = 0;
    double year = 0;
    double weight = 1;
  };
  std::vector<Row> rows;  ///< none if the series does not reach that year
  double from = missing;  ///< the period that they stand for; missing for an instant
  double to = missing;
  std::string doubt;  ///< how this falls short of what was asked, and the remedy; often empty
};

/// A state is matched at `year`, and a flow over the twelve months that start then.
YearMatch match_year(double year, Timing timing, const std::vector<double>& series_years);

}  // namespace epitie::study
