#include "study/analysis/impact/averted.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie::study {
namespace {

constexpr double hair = 1e-9;  // of a year

bool lies_in(const Period& slice, const Period& period) {
  const double middle = (slice.from + slice.to) / 2;
  return middle > period.from && middle < period.to;
}

void widen(Period& period, const Period& other) {
  if (other.empty()) return;
  period = {std::fmin(period.from, other.from), std::fmax(period.to, other.to)};
}

double everyone(const BurdenSlice::BySexAndAge& counts) {
  return std::accumulate(counts[0].begin(), counts[0].end(),
                         std::accumulate(counts[1].begin(), counts[1].end(), 0.0));
}

}  // namespace

Averted::Averted(const Comparison& typical, std::size_t alternative, bool years_may_vary,
                 std::shared_ptr<const SampledRuns> sampling)
    : alternative_(alternative),
      sampling_(std::move(sampling)),
      first_year_(std::floor(
          (years_may_vary ? typical.baseline->years : typical.years.health).from + hair)),
      // A sample's run may be longer than the typical one, though by less than a year.
      years_(static_cast<std::size_t>(std::ceil(typical.years.health.to) - first_year_) + 1),
      first_band_(BurdenSlice::band_of(typical.ages.from)),
      bands_(BurdenSlice::band_of(typical.ages.to - hair) - first_band_ + 1),
      baseline_sums_(cell(2, 0, 0, 0)),
      differences_(baseline_sums_.size()) {
  if (!std::isnan(typical.years.costs.from)) basis_.costs = typical.baseline->costs;
}

void Averted::add_counts(std::size_t measure, std::size_t year,
                         const BurdenSlice::BySexAndAge& counts, std::vector<double>& cells) const {
  for (const std::size_t sex : {0, 1}) {
    for (std::size_t age = 0; age < BurdenSlice::bands; ++age) {
      if (counts[sex][age] == 0) continue;
      const std::size_t band = std::clamp(age, first_band_, first_band_ + bands_ - 1) - first_band_;
      for (const std::size_t when : {year, years_}) {
        for (const std::size_t who : {sex, std::size_t{2}}) {
          cells[cell(measure, when, who, band)] += counts[sex][age];
          cells[cell(measure, when, who, bands_)] += counts[sex][age];
        }
      }
    }
  }
}

Averted::Totals Averted::add_up(const Run& run, const ComparedYears& years,
                                std::vector<double>& cells) const {
  Totals totals;
  for (std::size_t i = 0; i < run.workings.size(burden_slices); ++i) {
    const BurdenSlice slice = run.workings.at(burden_slices, i);
    if (lies_in(slice.years, years.costs)) {
      totals.costed_infections += everyone(slice.infections);
      totals.dalys += slice.dalys;
      totals.cost += slice.cost;
    }
    if (!lies_in(slice.years, years.health)) continue;
    totals.infections += everyone(slice.infections);
    totals.deaths += everyone(slice.deaths);
    totals.person_years += slice.person_years;
    const double year = std::min(slice.years.from + hair, years.health.to - hair) - first_year_;
    const auto index =
        static_cast<std::size_t>(std::clamp(year, 0.0, static_cast<double>(years_ - 1)));
    add_counts(0, index, slice.infections, cells);
    add_counts(1, index, slice.deaths, cells);
  }
  return totals;
}

void Averted::take(const Run& baseline, const Run& alternative) {
  complete_ = complete_ && baseline.workings.size(burden_years) >= alternative_ &&
              alternative.workings.size(burden_years) >= alternative_;
  if (!complete_) return;
  const ComparedYears years = alternative.workings.at(burden_years, alternative_ - 1);
  widen(basis_.years.health, years.health);
  widen(basis_.years.costs, years.costs);
  latest_start_ = std::max(latest_start_, years.health.from);
  for (const Run* run : {&baseline, &alternative}) widen(ages_, run->workings.at(burden_ages));

  std::vector<double> cells(baseline_sums_.size());
  std::vector<double> remaining(cells.size());
  totals_[0].push_back(add_up(baseline, years, cells));
  totals_[1].push_back(add_up(alternative, years, remaining));
  population_sum_ += totals_[0].back().person_years / (years.health.to - years.health.from);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    baseline_sums_[i] += cells[i];
    cells[i] -= remaining[i];
  }
  differences_.add(cells);
}

ImpactBasis Averted::basis() const {
  ImpactBasis basis = basis_;
  basis.population = population_sum_ / static_cast<double>(totals_[0].size());
  return basis;
}

Units Averted::totals(std::size_t arm) const {
  Units units{.sampling = sampling_};
  const auto add = [&](const char* name, double Totals::*field) {
    std::vector<double> values;
    values.reserve(totals_[arm].size());
    for (const Totals& each : totals_[arm]) values.push_back(each.*field);
    units.add({.name = name}, std::move(values));
  };
  add("infections", &Totals::infections);
  add("deaths", &Totals::deaths);
  if (!basis_.costs) return units;
  add(costed_infections, &Totals::costed_infections);
  add("dalys", &Totals::dalys);
  add("cost", &Totals::cost);
  return units;
}

/// The first and last bands reach as far as the ages that were simulated.
std::string Averted::band_name(std::size_t band) const {
  if (band == bands_) return "all";
  const auto start = static_cast<double>((first_band_ + band) * BurdenSlice::band_years);
  const double from = band == 0 ? std::floor(ages_.from) : start;
  const double to = band + 1 == bands_ ? std::ceil(ages_.to) : start + BurdenSlice::band_years;
  return fmt::format("{:g}-{:g}", from, to - 1);
}

void Averted::add_row(Table& table, std::vector<Cell> row, std::size_t index) const {
  Units units{.sampling = sampling_};
  units.add({}, differences_.column(index));
  const PairedEstimate mean = mean_estimate(units.values[0]);
  row.insert(row.end(), {baseline_sums_[index] / static_cast<double>(totals_[0].size()), mean.value,
                         mean.low, mean.high});
  if (sampling_) append_uncertainty(row, sampling_->of_mean(units.runs_of(0)));
  table.add_row(std::move(row));
}

Table Averted::table() const {
  Table table({"measure", "year", "sex", "age_group", "baseline", "estimate", "low", "high"});
  if (sampling_) add_uncertainty_columns(table);
  constexpr std::array measures{"infections_averted", "deaths_averted"};
  constexpr std::array sexes{"female", "male", "all"};
  const Period& compared = basis_.years.health;
  for (std::size_t measure = 0; measure < measures.size(); ++measure) {
    for (std::size_t index = 0; index <= years_; ++index) {
      const double year = first_year_ + static_cast<double>(index);
      const bool all = index == years_;
      if (!all && (year + 1 <= compared.from + hair || year > compared.to - hair)) continue;
      for (std::size_t sex = 0; sex < sexes.size(); ++sex) {
        for (std::size_t band = 0; band <= bands_; ++band) {
          add_row(table,
                  {measures[measure], all ? "all" : fmt::format("{:g}", year), sexes[sex],
                   band_name(band)},
                  cell(measure, index, sex, band));
        }
      }
    }
  }
  return table;
}

void drop_burden(Run& run) {
  std::erase_if(run.workings.lists, [](const Workings::List& list) {
    return list.name == burden_slices.name || list.name == burden_years.name ||
           list.name == burden_ages.name;
  });
}

}  // namespace epitie::study
