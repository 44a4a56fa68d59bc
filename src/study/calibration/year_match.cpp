#include "study/calibration/year_match.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace epitie::study {
namespace {

/// The row at this time, or the two around it.
std::vector<YearMatch::Row> rows_at(double time, const std::vector<double>& years) {
  const std::size_t next =
      std::lower_bound(years.begin(), years.end(), time - same_year) - years.begin();
  if (next == years.size()) return {};
  if (years[next] < time + same_year) return {{next, years[next]}};
  if (next == 0) return {};
  const double share = (time - years[next - 1]) / (years[next] - years[next - 1]);
  return {{next - 1, years[next - 1], 1 - share}, {next, years[next], share}};
}

/// Each row counts for the part of the period that it covers.
std::vector<YearMatch::Row> rows_over(double from, double to, const std::vector<double>& years) {
  std::vector<YearMatch::Row> rows;
  double total = 0;
  for (std::size_t i = 1; i < years.size(); ++i) {
    const double length = std::min(to, years[i]) - std::max(from, years[i - 1]);
    if (length < same_year) continue;
    rows.push_back({i, years[i], length});
    total += length;
  }
  for (YearMatch::Row& row : rows) row.weight /= total;
  return rows;
}

YearMatch match_instant(double year, const std::vector<double>& years) {
  YearMatch match{.rows = rows_at(year, years)};
  if (match.rows.size() == 2) {
    match.doubt = fmt::format(
        "lies between the series' rows for {:g} and {:g}, so it is matched to a straight line "
        "between them; give a year that the series has",
        match.rows[0].year, match.rows[1].year);
  }
  return match;
}

}  // namespace

YearMatch match_year(double year, Timing timing, const std::vector<double>& series_years) {
  const std::vector<double>& years = series_years;
  if (timing == Timing::instant || years.size() < 2) return match_instant(year, years);
  if (year + 1 < years.front() + same_year || year > years.back() + same_year) return {};

  YearMatch match{.from = std::max(year, years.front()), .to = std::min(year + 1, years.back())};
  if (match.to - match.from < same_year) match.from = std::max(match.to - 1, years.front());
  if (timing == Timing::year_before) {
    match.to = std::min(std::max(match.to, years.front() + 1), years.back());
    match.from = std::max(match.to - 1, years.front());
  }
  match.rows = timing == Timing::year_before ? rows_at(match.to, years)
                                             : rows_over(match.from, match.to, years);

  const bool early = match.from > year + same_year;
  if (early || match.to < year + 1 - same_year) {
    match.doubt = fmt::format(
        "means the year from {:g} to {:g}, but the series {} at {:g}, so it is matched to {:g} to "
        "{:g}; {}, or leave this target out",
        year, year + 1, early ? "starts" : "ends", early ? years.front() : years.back(), match.from,
        match.to, early ? "start the run earlier" : "run for a year longer");
  } else if (std::abs(year - std::round(year)) > same_year) {
    match.doubt = fmt::format(
        "is taken as the twelve months from {:g} to {:g}; for the calendar year, write {:g}", year,
        year + 1, std::floor(year));
  } else if (rows_at(match.from, years).size() + rows_at(match.to, years).size() > 2) {
    match.doubt =
        "is a calendar year that the series' rows straddle, so it is matched to a weighted mean of "
        "them; start the run at a whole year";
  }
  return match;
}

}  // namespace epitie::study
