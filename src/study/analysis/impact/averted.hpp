#pragma once

#include <array>
#include <vector>

#include "study/analysis/impact/impact.hpp"
#include "study/analysis/series_store.hpp"
#include "study/design/checks/compared_years.hpp"

namespace epitie::study {

/// What one alternative averts in the years compared, gathered from each pair of runs. Memory holds
/// a few totals for each run; its counts by year, sex and age go to a `SeriesStore`.
class Averted {
 public:
  /// `years_may_vary` if samples may start their comparison in other years than `typical` does.
  Averted(const Comparison& typical, std::size_t alternative, bool years_may_vary,
          std::shared_ptr<const SampledRuns> sampling);

  void take(const Run& baseline, const Run& alternative);
  /// False if any run lacked its slices, as those that release 0.1.0 saved do.
  bool complete() const { return complete_; }
  bool years_varied() const { return latest_start_ > basis_.years.health.from + 1e-6; }

  ImpactBasis basis() const;
  /// The totals of the baseline (0) or the alternative (1), as `impact` takes them.
  Units totals(std::size_t arm) const;
  /// By measure, year, sex and age group, with "all" for the sum over any of the last three.
  Table table() const;

 private:
  struct Totals {
    double infections = 0, deaths = 0, costed_infections = 0, dalys = 0, cost = 0;
    double person_years = 0;
  };
  /// The index after the last year, sex or band stands for all of them.
  std::size_t cell(std::size_t measure, std::size_t year, std::size_t sex, std::size_t band) const {
    return ((measure * (years_ + 1) + year) * 3 + sex) * (bands_ + 1) + band;
  }
  Totals add_up(const Run& run, const ComparedYears& years, std::vector<double>& cells) const;
  void add_counts(std::size_t measure, std::size_t year, const BurdenSlice::BySexAndAge& counts,
                  std::vector<double>& cells) const;
  std::string band_name(std::size_t band) const;
  void add_row(Table& table, std::vector<Cell> row, std::size_t index) const;

  std::size_t alternative_;
  std::shared_ptr<const SampledRuns> sampling_;
  double first_year_;
  std::size_t years_, first_band_, bands_;
  std::vector<double> baseline_sums_;
  SeriesStore differences_;
  std::array<std::vector<Totals>, 2> totals_;
  ImpactBasis basis_;  ///< its periods take in those of all runs
  Period ages_;
  double latest_start_ = -infinity;
  double population_sum_ = 0;
  bool complete_ = true;
};

/// Frees a run of the lists that `Averted` reads.
void drop_burden(Run& run);

}  // namespace epitie::study
