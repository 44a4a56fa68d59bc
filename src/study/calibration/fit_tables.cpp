#include "study/calibration/fit_tables.hpp"

#include <cmath>

#include "stats/distribution.hpp"
#include "stats/summary.hpp"
#include "study/design/cells.hpp"

namespace epitie::study {

void add_posterior(Results& results, const std::vector<Input>& inputs, const Points& posterior,
                   const Value::Entries& best) {
  Table sample;
  Table estimates({"input", "unit", "best", "mean", "sd", "q025", "median", "q975", "prior_q025",
                   "prior_q975"});
  const auto amount = [](const Value& value) {
    return value.quantity().value_or(Quantity{}).amount;
  };
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Input& input = inputs[i];
    Column& column = sample.columns.emplace_back(Column{.name = input.key});
    std::vector<double> amounts;
    for (const std::vector<double>& point : posterior) {
      const Value value = input.at(point[i]);
      column.push(to_cell(value));
      amounts.push_back(amount(value));
    }
    const Summary spread = summarise(amounts);
    estimates.add_row({input.key, input.unit.unit, amount(best[i].second), spread.mean, spread.sd,
                       spread.q025, spread.median, spread.q975, amount(input.at(0.025)),
                       amount(input.at(0.975))});
  }
  results.tables["posterior"] = std::move(sample);
  results.tables["calibration"] = std::move(estimates);
}

void add_fit(Results& results, const std::vector<Target>& targets, const Points& fitted,
             std::size_t search_runs) {
  constexpr double too_unlikely = 0.001;
  // About a quarter of the search's runs bear on where the best fit lies.
  const double search_share = search_runs == 0 ? 0 : 4 / static_cast<double>(search_runs);
  Table fit({"outcome", "year", "value", "sd", "fitted", "se", "q025", "q975", "z"});
  double misfit = 0;
  double largest = -1;
  std::string worst;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const Target& target = targets[i];
    const Summary runs = summarise(fitted[i]);
    const double noise = runs.n > 1 ? runs.sd : 0;
    const double se = noise / std::sqrt(runs.n);
    const double z = (runs.mean - target.value) /
                     std::sqrt(target.sd * target.sd + se * se + search_share * noise * noise);
    fit.add_row({target.outcome, target.year, target.value, target.sd, runs.mean, se, runs.q025,
                 runs.q975, z});
    const double square = std::isnan(z) ? infinity : z * z;
    misfit += square;
    if (square <= largest) continue;
    largest = square;
    worst = fmt::format("{}{} is {} against a target of {:.4g} (sd {:.2g})", target.outcome,
                        std::isnan(target.year) ? "" : fmt::format(" in {}", target.year),
                        runs.n == 0 ? "undefined" : fmt::format("{:.4g}", runs.mean), target.value,
                        target.sd);
  }
  const bool reached = std::isfinite(misfit) &&
                       chi_squared_tail(misfit, static_cast<double>(targets.size())) > too_unlikely;
  results.tables["fit"] = std::move(fit);
  results.facts["reached"] = reached ? "true" : "false";
  results.facts["verdict"] =
      reached
          ? fmt::format("The targets are reached: {}{}.",
                        targets.size() > 1 ? "at the furthest, " : "", worst)
          : fmt::format("The targets cannot be reached within the bounds: at the nearest fit, {}.",
                        worst);
}

}  // namespace epitie::study
