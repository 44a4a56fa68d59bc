#include "population/life_table.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/parameters/parameter.hpp"
#include "core/text.hpp"

namespace epitie {

LifeTable::Bands LifeTable::read_bands(const Table& table, std::vector<std::size_t> rows,
                                       double from_age, double to_age, const std::string& whose) {
  const std::vector<double>& ages = table.numbers("age_start");
  const std::vector<double>& rates = table.numbers("mx");
  const std::vector<double>* widths =
      table.find("age_width") ? &table.numbers("age_width") : nullptr;
  for (const std::size_t row : rows) {
    if (!(ages[row] >= 0) || !(rates[row] >= 0) || (widths != nullptr && (*widths)[row] <= 0)) {
      throw InputError("{}: age_start and mx should be at least 0, and age_width above 0",
                       table.where(row));
    }
  }
  std::stable_sort(rows.begin(), rows.end(), [&](auto a, auto b) { return ages[a] < ages[b]; });
  const auto gap = [&](double from, double to) {
    return InputError(
        "{} has a gap: no death rate for {} from age {:g} to {:g}. It should cover "
        "ages {:g} to {:g}; population.country gives a table for all ages",
        table.source, whose, from, to, from_age, to_age);
  };
  Bands bands;
  double covered = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t row = rows[i];
    if (ages[row] < covered - 1e-9 || (i > 0 && ages[row] == bands.ages.back())) {
      throw InputError("{}: the band for {} from age {:g} overlaps another", table.where(row),
                       whose, ages[row]);
    }
    if (const double from = std::max(covered, from_age);
        std::min(ages[row], to_age) > from + 1e-9) {
      throw gap(from, ages[row]);
    }
    bands.ages.push_back(ages[row]);
    bands.rates.push_back(rates[row]);
    covered = i + 1 < rows.size() ? ages[rows[i + 1]] : infinity;
    if (widths != nullptr && !std::isnan((*widths)[row])) covered = ages[row] + (*widths)[row];
  }
  if (covered < to_age) throw gap(std::max(covered, from_age), to_age);
  return bands;
}

LifeTable::LifeTable(const Table& table, double from_age, double to_age) : periods_() {
  const Column& sex = table.column("sex");
  const bool dated = table.find("year_start") != nullptr;
  const std::vector<double> starts =
      dated ? table.numbers("year_start") : std::vector<double>(table.rows());
  std::map<double, std::array<std::vector<std::size_t>, 2>> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::isnan(starts[row])) throw InputError("{}: year_start is missing", table.where(row));
    rows[starts[row]][reads_as_male(table, sex, row) ? 1 : 0].push_back(row);
  }
  if (rows.empty()) throw InputError("{} has no rows", table.source);
  double reached = rows.begin()->first;
  for (const auto& [start, by_sex] : rows) {
    if (start > reached) {
      throw InputError("{} has a gap: no death rates for the years {:g} to {:g}", table.source,
                       reached, start);
    }
    const std::string when = dated ? fmt::format(" in {:g}", start) : "";
    periods_.push_back({start,
                        {read_bands(table, by_sex[0], from_age, to_age, "women" + when),
                         read_bands(table, by_sex[1], from_age, to_age, "men" + when)}});
    reached = table.find("year_end") ? table.numbers("year_end")[by_sex[0].front()] : infinity;
  }
  if (dated) years_ = {rows.begin()->first, std::isnan(reached) ? infinity : reached};
}

std::size_t LifeTable::Bands::band_of(double age) const {
  std::size_t band = 0;
  while (band + 1 < ages.size() && ages[band + 1] <= age) ++band;
  return band;
}

std::size_t LifeTable::period_of(double year) const {
  std::size_t period = 0;
  while (period + 1 < periods_.size() && periods_[period + 1].start <= year) ++period;
  return period;
}

double LifeTable::rate(bool male, double age, double year) const {
  const Bands& bands = periods_[period_of(year)].by_sex[male ? 1 : 0];
  return bands.rates[bands.band_of(age)];
}

double LifeTable::years_to_live(bool male, double age, double year, double to_age,
                                double draw) const {
  double reached = age;
  for (std::size_t period = period_of(year); reached < to_age; ++period) {
    const Bands& bands = periods_[period].by_sex[male ? 1 : 0];
    const double period_end = period + 1 < periods_.size()
                                  ? std::min(to_age, age + (periods_[period + 1].start - year))
                                  : to_age;
    for (std::size_t band = bands.band_of(reached); reached < period_end; ++band) {
      const double end =
          band + 1 < bands.ages.size() ? std::min(bands.ages[band + 1], period_end) : period_end;
      const double hazard = bands.rates[band] * (end - reached);
      if (hazard > draw) return reached + draw / bands.rates[band] - age;
      draw -= hazard;
      reached = end;
    }
  }
  return std::max(to_age - age, 0.0);
}

double LifeTable::most_hazard(bool male, double from_age, double to_age) const {
  std::set<double> ages{from_age, to_age};
  for (const Period& period : periods_) {
    for (const double age : period.by_sex[male ? 1 : 0].ages) {
      ages.insert(std::clamp(age, from_age, to_age));
    }
  }
  double hazard = 0;
  for (auto age = ages.begin(); *age < to_age; ++age) {
    double highest = 0;
    for (const Period& period : periods_)
      highest = std::max(highest, rate(male, *age, period.start));
    hazard += highest * (*std::next(age) - *age);
  }
  return hazard;
}

double LifeTable::expected_years(bool male, double age, double year, double to_age) const {
  const Bands& bands = periods_[period_of(year)].by_sex[male ? 1 : 0];
  double years = 0;
  double surviving = 1;
  for (std::size_t band = bands.band_of(age); age < to_age; ++band) {
    const double end =
        band + 1 < bands.ages.size() ? std::min(bands.ages[band + 1], to_age) : to_age;
    const double dying = -std::expm1(-bands.rates[band] * (end - age));
    years += surviving * (bands.rates[band] > 0 ? dying / bands.rates[band] : end - age);
    surviving *= 1 - dying;
    age = end;
  }
  return years;
}

void LifeTable::scale(double factor) {
  for (Period& period : periods_) {
    for (Bands& bands : period.by_sex) {
      for (double& value : bands.rates) value *= factor;
    }
  }
}

void LifeTable::freeze(double year) {
  periods_ = {periods_[period_of(year)]};
  years_ = {-infinity, infinity};
}

void LifeTable::remove_hump(double year_before, double year_after) {
  const std::size_t first = period_of(year_before);
  const std::size_t last = period_of(year_after);
  for (std::size_t period = first + 1; period < last; ++period) {
    const double along = (periods_[period].start - periods_[first].start) /
                         (periods_[last].start - periods_[first].start);
    for (const bool male : {false, true}) {
      Bands& bands = periods_[period].by_sex[male ? 1 : 0];
      for (std::size_t band = 0; band < bands.ages.size(); ++band) {
        const double trend = std::pow(rate(male, bands.ages[band], year_before), 1 - along) *
                             std::pow(rate(male, bands.ages[band], year_after), along);
        bands.rates[band] = std::min(bands.rates[band], trend);
      }
    }
  }
}

}  // namespace epitie
