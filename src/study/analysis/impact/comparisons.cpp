#include "study/analysis/impact/comparisons.hpp"

#include <algorithm>

#include "study/analysis/analysis.hpp"

namespace epitie::study {
namespace {

ImpactBasis whole_run_basis(const Extent& extent, const Units& baseline) {
  ImpactBasis basis{.years = {.health = extent.years}, .costs = extent.costs, .as_released = true};
  if (extent.costs) basis.years.costs = {extent.costs->from_year, extent.years.to};
  if (const std::vector<double>* lived = baseline.find("person_years")) {
    basis.population = summarise(*lived).mean / (extent.years.to - extent.years.from);
  }
  return basis;
}

/// Infections must be averted beyond chance. The harm need not be: its cause is known to act.
void warn_if_prevention_harms(const Table& gains, const std::string& why, const Warn& warn) {
  const auto cell = [&](std::string_view measure, std::string_view column) {
    const std::vector<std::string>& measures = gains.column("measure").texts;
    const auto row = std::ranges::find(measures, measure);
    return row == measures.end() ? missing : gains.numbers(column)[row - measures.begin()];
  };
  if (why.empty() || !(cell("infections_averted", "low") > 0)) return;
  const bool more_deaths = cell("deaths_averted", "estimate") < 0;
  if (!more_deaths && !(cell("dalys_averted", "estimate") < 0)) return;
  const bool is_clear = cell(more_deaths ? "deaths_averted" : "dalys_averted", "high") < 0;
  warn(fmt::format("the alternative has fewer infections but more {}{}. {}",
                   more_deaths ? "deaths" : "DALYs",
                   is_clear ? "" : ", though chance could explain that", why));
}

}  // namespace

Comparisons::Comparisons(const Plan& plan, const Point& typical,
                         std::shared_ptr<const SampledRuns> sampling)
    : plan_(plan),
      sampling_(std::move(sampling)),
      designs_(compare_arms(plan, typical)),
      averted_(designs_.size()) {
  const bool years_may_vary = plan.sampler.active() && !plan.settings.impact.from_year;
  for (std::size_t i = 0; i < designs_.size(); ++i) {
    if (designs_[i].years.health.empty()) continue;
    averted_[i].emplace(designs_[i], i + 1, years_may_vary, sampling_);
  }
}

void Comparisons::take(std::size_t sample, const std::vector<Run>& runs) {
  if (!is_independent(plan_.sampler, sample)) return;
  for (std::size_t i = 0; i < averted_.size(); ++i) {
    if (averted_[i]) averted_[i]->take(runs.at(0), runs.at(i + 1));
  }
}

void Comparisons::add_impact(std::size_t arm, const Units& baseline, const Units& alternative,
                             const ImpactBasis& basis, const AddTable& add, const Warn& warn) {
  Table gains = impact(baseline, alternative, warn, basis);
  if (const std::optional<Extent>& extent = designs_[arm - 1].baseline) {
    warn_if_prevention_harms(gains, extent->why_prevention_harms, warn);
  }
  if (gains.rows() > 0) add("impact", arm, std::move(gains));
  if (!sampling_) return;
  std::optional<Sampled> cost = subtract(alternative, baseline, "cost");
  std::optional<Sampled> dalys = subtract(baseline, alternative, "dalys");
  if (!cost || !dalys) return;
  purchases_.push_back({std::move(cost->runs), std::move(dalys->runs)});
  purchasers_.push_back(arm);
}

void Comparisons::compare(std::size_t arm, const Units& baseline, const Units& alternative,
                          const AddTable& add, const Warn& warn) {
  add("differences", arm, differences(baseline, alternative));
  const std::optional<Averted>& averted = averted_[arm - 1];
  if (!averted) return add_impact(arm, baseline, alternative, {}, add, warn);
  if (!averted->complete()) {
    warn(
        "these runs were saved without their counts by year, so impact.csv is of the whole run's "
        "infections and deaths, and there is no averted.csv; run the scenario again for those");
    return add_impact(arm, baseline, alternative,
                      whole_run_basis(*designs_[arm - 1].baseline, baseline), add, warn);
  }
  if (averted->years_varied()) {
    warn(fmt::format(
        "the alternative starts in different years in different samples, and each is compared "
        "from its own; for the same years in all, set impact.from_year = {:g}",
        std::floor(averted->basis().years.health.from)));
  }
  add_impact(arm, averted->totals(0), averted->totals(1), averted->basis(), add, warn);
  add("averted", arm, averted->table());
}

void Comparisons::finish(const AddTable& add) const {
  if (purchases_.empty()) return;
  std::vector<Table> tables =
      acceptability(purchases_, *sampling_, plan_.settings.impact.thresholds);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    add("acceptability", purchasers_[i], std::move(tables[i]));
  }
}

}  // namespace epitie::study
