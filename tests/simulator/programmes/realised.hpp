#pragma once

#include <gmock/gmock.h>

#include "simulator/simulated.hpp"

namespace epitie::test {

/// A column of the table `realised` for one key and group, over the years `from` to `to`.
inline Moments realised_column(const Results& results, const std::string& key,
                               const std::string& group, const std::string& column = "realised",
                               double from = 0, double to = infinity) {
  const Table& table = results.tables.at("realised");
  Moments values;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double year = table.numbers("year")[row];
    if (table.column("key").texts[row] == key && table.column("group").texts[row] == group &&
        year >= from && year <= to) {
      values.add(table.numbers(column)[row]);
    }
  }
  return values;
}

/// Leaves out other warnings, such as that of a prevalence which still changes.
inline std::vector<std::string> misses(const Results& results) {
  std::vector<std::string> found = results.warnings;
  std::erase_if(found, [](const std::string& each) {
    return each.find("realised.csv") == std::string::npos;
  });
  return found;
}

/// Run by run, `other` less `baseline`.
inline Moments paired(const Simulated& baseline, const Simulated& other, const std::string& name) {
  const std::vector<Outcome> outcomes = baseline.setup->outcomes();
  const auto place = std::ranges::find(outcomes, name, &Outcome::name) - outcomes.begin();
  Moments added;
  for (std::size_t i = 0; i < baseline.runs.size(); ++i) {
    added.add(other.runs[i].outcomes.at(place) - baseline.runs[i].outcomes.at(place));
  }
  return added;
}

inline const std::string small_epidemic = R"(
  start_year = 2020
  years = 10
  population = { size = 2000, male_share = 0.5 }
  hiv.initial_prevalence = 0.15
  network.main = { mean_degree = 0.8, duration = "500 days" }
)";

}  // namespace epitie::test
