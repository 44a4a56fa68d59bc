#include "study/analysis/impact/impact.hpp"

#include <cmath>

namespace epitie::study {
namespace {

/// Builds the table, a measure at a time.
struct ImpactRows {
  const Warn& warn;
  const ImpactBasis& basis;
  const SampledRuns* sampling;
  Table table{{"measure", "estimate", "low", "high", "n", "from_year", "to_year", "years",
               "population", "discount_rate", "discounted_to"}};

  void add(const std::string& measure, bool costed, const PairedEstimate& estimate,
           const UncertaintyInterval& uncertain, double averts_none = missing) {
    Period years = costed ? basis.years.costs : basis.years.health;
    if (years.empty()) years = {};
    const bool discounted = costed && basis.costs;
    std::vector<Cell> row{measure,
                          estimate.value,
                          estimate.low,
                          estimate.high,
                          static_cast<double>(estimate.n),
                          years.from,
                          years.last_year(),
                          std::round((years.to - years.from) * 1e9) / 1e9,
                          basis.population,
                          discounted ? basis.costs->discount_rate : missing,
                          discounted ? basis.costs->from_year : missing};
    if (sampling != nullptr) {
      append_uncertainty(row, uncertain);
      row.emplace_back(averts_none);
    }
    table.add_row(std::move(row));
  }

  void add_mean(const std::string& measure, bool costed, const Sampled& values) {
    add(measure, costed, mean_estimate(values.units),
        sampling != nullptr ? sampling->of_mean(values.runs) : UncertaintyInterval{});
  }

  void add_share(const std::string& measure, const Sampled& averted, const Sampled& baseline) {
    PairedEstimate share = paired_ratio(averted.units, baseline.units);
    UncertaintyInterval uncertain;
    if (sampling != nullptr) uncertain = sampling->of_ratio(averted.runs, baseline.runs);
    if (uncertain.high > 1) uncertain.high = 1;  // no more than all can be averted
    if (share.high > 1 && !basis.as_released) share.high = 1;
    add(measure, false, share, uncertain);
  }

  void add_price(const std::string& measure, const Sampled& cost, const Sampled& gains) {
    PairedEstimate price = paired_ratio(cost.units, gains.units);
    UncertaintyInterval uncertain;
    if (sampling != nullptr) uncertain = sampling->of_price(cost.runs, gains.runs);
    const double averts_none = uncertain.no_divisor;
    if (!(summarise(gains.units).mean > 0)) {
      price = {.n = price.n};
      uncertain = {};
      warn(measure + " is undefined: the alternative averts none");
    } else if (price.n > 1 && std::isnan(price.low)) {
      warn(measure +
           " has no confidence interval: what is averted cannot be told from 0; add replicates");
    }
    add(measure, true, price, uncertain, averts_none);
  }
};

}  // namespace

Table impact(const Units& baseline, const Units& alternative, const Warn& warn,
             const ImpactBasis& basis) {
  ImpactRows rows{warn, basis, baseline.sampling.get()};
  if (rows.sampling != nullptr) {
    add_uncertainty_columns(rows.table);
    rows.table.columns.push_back({.name = "averts_none"});
  }
  for (const std::string outcome : {"infections", "deaths"}) {
    const std::optional<Sampled> averted = subtract(baseline, alternative, outcome);
    if (!averted) continue;
    rows.add_mean(outcome + "_averted", false, *averted);
    if (outcome == "deaths" && basis.as_released) continue;
    rows.add_share("share_of_" + outcome + "_averted", *averted, *baseline.sampled(outcome));
  }
  const std::optional<Sampled> dalys = subtract(baseline, alternative, "dalys");
  if (dalys) rows.add_mean("dalys_averted", true, *dalys);

  const std::optional<Sampled> cost = subtract(alternative, baseline, "cost");
  if (!cost) return std::move(rows.table);
  rows.add_mean("extra_cost", true, *cost);
  const std::optional<Sampled> infections =
      subtract(baseline, alternative,
               baseline.find(costed_infections) != nullptr ? costed_infections : "infections");
  if (infections) rows.add_price("cost_per_infection_averted", *cost, *infections);
  if (dalys) rows.add_price("cost_per_daly_averted", *cost, *dalys);
  return std::move(rows.table);
}

}  // namespace epitie::study
