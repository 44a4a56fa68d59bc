#include "cli/study/headlines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/output.hpp"
#include "core/text.hpp"

namespace epitie::cli {
namespace {

struct Headline {
  std::string name;
  std::string scale;
  std::string help;

  std::string show(double value) const {
    if (std::isnan(value)) return "undefined";
    if (scale == "share") return readable(100 * value, 3) + "%";
    return scale == "per_person_year" || scale == "points" ? readable(100 * value, 3)
                                                           : readable(value);
  }
  std::string show(double value, double low, double high) const {
    if (std::isnan(low)) return show(value);
    return fmt::format("{} ({} to {})", show(value), show(low), show(high));
  }
  std::string title() const {
    if (scale == "points") return name + " in percentage points";
    return scale == "per_person_year" ? name + " per 100 person-years" : name;
  }
};

std::vector<std::string> listed_fact(const Results& results, const std::string& name,
                                     char between) {
  const auto fact = results.facts.find(name);
  if (fact == results.facts.end() || fact->second.empty()) return {};
  return split(fact->second, between);
}

std::vector<Headline> headline_outcomes(const Results& results) {
  const Table& outcomes = results.tables.at("outcomes");
  std::vector<Headline> found;
  for (std::size_t row = 0; row < outcomes.rows(); ++row) {
    if (outcomes.numbers("headline")[row] == 0 || outcomes.column("file").text(row) != "summary") {
      continue;
    }
    found.push_back({outcomes.column("outcome").text(row), outcomes.column("scale").text(row),
                     outcomes.column("help").text(row)});
  }
  return found;
}

/// A column of results, which stands after any label of the same name.
const Column& own_column(const Table& table, const std::string& name) {
  return *std::find_if(table.columns.rbegin(), table.columns.rend(),
                       [&](const Column& column) { return column.name == name; });
}

double number_at(const Table& table, const std::string& name, std::size_t row) {
  return own_column(table, name).numbers[row];
}

std::string summary_cell(const Table& summary, std::size_t row, const Headline& outcome) {
  const bool varies = number_at(summary, "sd", row) > 0;
  return outcome.show(number_at(summary, "mean", row),
                      varies ? number_at(summary, "q025", row) : missing,
                      number_at(summary, "q975", row));
}

/// A row for each scenario, and a column for each headline outcome.
Table scenario_overview(const Table& summary, std::size_t labels,
                        const std::vector<Headline>& outcomes) {
  std::vector<std::string> names = summary.names();
  names.resize(labels);
  for (const Headline& outcome : outcomes) names.push_back(outcome.title());
  Table shown(names);
  std::vector<std::string> previous;
  for (std::size_t row = 0; row < summary.rows(); ++row) {
    std::vector<std::string> cells;
    for (std::size_t i = 0; i < labels; ++i) cells.push_back(summary.columns[i].text(row));
    if (cells != previous) {
      previous = cells;
      cells.resize(names.size());
      shown.add_row({cells.begin(), cells.end()});
    }
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
      if (outcomes[i].name != summary.columns[labels].texts[row]) continue;
      shown.columns[labels + i].texts.back() = summary_cell(summary, row, outcomes[i]);
    }
  }
  return shown;
}

Table lone_overview(const Table& summary, const std::vector<Headline>& outcomes) {
  Table shown({"outcome", "value", "meaning"});
  for (std::size_t row = 0; row < summary.rows(); ++row) {
    for (const Headline& outcome : outcomes) {
      if (outcome.name != summary.columns[0].texts[row]) continue;
      shown.add_row({outcome.title(), summary_cell(summary, row, outcome), outcome.help});
    }
  }
  return shown;
}

/// The rows of a table of estimates that are about headline outcomes, or all if it has no outcomes.
Table estimates(const Table& table, const std::string& estimate, std::size_t leading,
                const std::vector<Headline>& outcomes, bool are_changes) {
  std::vector<std::string> names = table.names();
  names.resize(leading);
  const bool by_outcome = names.back() == "outcome";
  names.push_back(estimate);
  Table shown(names);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto outcome = std::find_if(outcomes.begin(), outcomes.end(), [&](const Headline& each) {
      return each.name == table.columns[leading - 1].texts[row];
    });
    if (by_outcome && outcome == outcomes.end()) continue;
    Headline style = by_outcome && are_changes ? *outcome : Headline{};
    // A fall from 9% to 6% is 3 points; "3%" would be read as a thirtieth.
    if (style.scale == "share") style.scale = "points";
    if (table.columns[leading - 1].texts[row].starts_with("share_of_") && !by_outcome) {
      style.scale = "share";
    }
    std::vector<Cell> cells;
    for (std::size_t i = 0; i < leading; ++i) cells.emplace_back(table.columns[i].text(row));
    if (by_outcome && are_changes) cells.back() = style.title();
    cells.emplace_back(style.show(number_at(table, estimate, row), number_at(table, "low", row),
                                  number_at(table, "high", row)));
    shown.add_row(std::move(cells));
  }
  return shown;
}

std::string section(const std::string& title, const Table& table, std::size_t max_rows = 30) {
  return table.rows() == 0 ? "" : fmt::format("\n{}\n{}", title, format_table(table, max_rows));
}

std::string overview(const Results& results, std::size_t labels,
                     const std::vector<Headline>& outcomes) {
  const auto summary = results.tables.find("summary");
  if (summary == results.tables.end() || outcomes.empty()) return "";
  const std::size_t runs =
      std::stoul(results.facts.at("samples")) * std::stoul(results.facts.at("replicates"));
  return section(runs == 1
                     ? "Outcomes:"
                     : fmt::format("Mean of {} runs (and the range of their middle 95%):", runs),
                 labels == 0 ? lone_overview(summary->second, outcomes)
                             : scenario_overview(summary->second, labels, outcomes));
}

}  // namespace

std::string headlines(const Results& results) {
  const std::vector<Headline> outcomes = headline_outcomes(results);
  const std::size_t labels = listed_fact(results, "labels", '\n').size();
  std::string text = results.title.empty() ? "" : "\n" + printable(results.title) + "\n";
  text += overview(results, labels, outcomes);

  const auto add = [&](const std::string& name, const std::string& title,
                       const std::string& estimate, std::size_t leading) {
    if (!results.tables.contains(name)) return;
    text += section(title + " (95% confidence interval):",
                    estimates(results.tables.at(name), estimate, labels + leading, outcomes,
                              name == "differences"));
  };
  add("differences", "Change from the baseline", "difference", 1);
  add("impact", "Impact against the baseline", "estimate", 1);
  if (labels == 0) add("sensitivity", "Partial rank correlations", "prcc", 2);

  const bool diagnosis = results.kind == "diagnose";
  std::vector<std::string> names = listed_fact(results, diagnosis ? "model_tables" : "print", ',');
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return name == "network"; });
  for (const std::string& name : names) {
    const auto table = results.tables.find(std::string(trim(name)));
    if (table != results.tables.end()) text += section(table->first + ":", table->second, 60);
  }
  return text + "\n";
}

}  // namespace epitie::cli
