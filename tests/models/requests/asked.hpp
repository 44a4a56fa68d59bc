#pragma once

#include <string>
#include <vector>

#include "core/text.hpp"
#include "io/results/csv_writer.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "study/design/plan.hpp"
#include "study/study.hpp"
#include "support/errors.hpp"
#include "support/moments.hpp"

namespace epitie::test {

/// A small epidemic whose network is given by coefficients, so that nothing is fitted.
inline const std::string small_epidemic = R"(
  start_year = 2000
  years = 16
  replicates = 1
  population.size = 400
  population.male_share = 0.5
  population.attributes.risk.shares = { high = 0.3, low = 0.7 }
  hiv = { initial_prevalence = 0.25, risk.intercept = -8 }
  outcomes.groups = ["high"]
  [network.main]
  duration = "2 years"
  mean_degree.coefficient = -5
  coefficient_size = 400
)";

/// Each text is laid over those before it, as by `extends`.
inline Value laid(const std::vector<std::string>& texts) {
  Value scenario = resolve_extends(parse_scenario(texts.front(), {"base.toml", "."}));
  for (std::size_t i = 1; i < texts.size(); ++i) {
    lay_over(scenario, parse_scenario(texts[i], {"top.toml", "."}));
  }
  return scenario;
}

inline Results results_of(const Value& scenario) {
  static Cache fits;
  const study::Options options{.threads = 1, .cache = &fits};
  return study::Study(scenario, all_models(), study::Study::Kind::run, options).run(options);
}

/// What a study warns of before it runs.
inline std::string early_warnings(const Value& scenario) {
  const study::Study work(scenario, all_models(), study::Study::Kind::run, {.threads = 1});
  return join(work.plan().warnings, "\n");
}

using Filter = std::vector<std::pair<std::string, std::string>>;

/// A column's numbers, in the rows that have each of these texts.
inline std::vector<double> numbers_at(const Table& table, const Filter& filter,
                                      const std::string& column) {
  std::vector<double> found;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto matches = [&](const auto& pair) {
      return table.column(pair.first).text(row) == pair.second;
    };
    if (std::ranges::all_of(filter, matches)) found.push_back(table.numbers(column)[row]);
  }
  return found;
}

inline Moments moments_of(const std::vector<double>& values) {
  Moments moments;
  for (const double value : values) moments.add(value);
  return moments;
}

/// An alternative's outcome less its baseline's, run by run.
inline Moments paired(const Results& results, const std::string& arm, const std::string& outcome) {
  const Table& runs = results.tables.at("replicates");
  const std::vector<double> baseline = numbers_at(runs, {{"alternative", "baseline"}}, outcome);
  const std::vector<double> changed = numbers_at(runs, {{"alternative", arm}}, outcome);
  Moments differences;
  for (std::size_t i = 0; i < baseline.size(); ++i) differences.add(changed.at(i) - baseline[i]);
  return differences;
}

/// Every number of an arm's series, up to and with this year.
inline std::string history_of(const Results& results, const std::string& arm, double last_year) {
  const Table& series = results.tables.at("series");
  const Column* arms = series.find("alternative");
  std::string text;
  for (std::size_t row = 0; row < series.rows(); ++row) {
    if ((arms != nullptr && arms->text(row) != arm) || series.numbers("year")[row] > last_year)
      continue;
    text += series.column("mean").text(row) + " ";
  }
  return text;
}

}  // namespace epitie::test
