#include "cli/study/headlines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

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
    if (std::isnan(low) && std::isnan(high)) return show(value);
    const auto limit = [&](double end) { return std::isnan(end) ? "no limit" : show(end); };
    return fmt::format("{} ({} to {})", show(value), limit(low), limit(high));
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

/// With drawn inputs, the question is what they leave uncertain, so that interval is the one shown.
bool has_uncertainty(const Table& table) { return table.find("uncertainty_low") != nullptr; }

std::string fact_or_nothing(const Results& results, const std::string& name) {
  return results.facts.contains(name) ? results.facts.at(name) : "";
}

std::string whole_percent(double share) {
  return std::isnan(share) ? "" : fmt::format("{:.0f}%", 100 * share);
}

std::string summary_cell(const Table& summary, std::size_t row, const Headline& outcome) {
  const double mean = number_at(summary, "mean", row);
  if (!(number_at(summary, "sd", row) > 0)) return outcome.show(mean);
  const bool sampled = has_uncertainty(summary);
  return outcome.show(mean, number_at(summary, sampled ? "uncertainty_low" : "q025", row),
                      number_at(summary, sampled ? "uncertainty_high" : "q975", row));
}

/// Adds a column with the noise in these rows of `table`, unless they have none.
void show_noise(Table& shown, const Table& table, const std::vector<std::size_t>& rows) {
  if (!has_uncertainty(table)) return;
  const auto is_noisy = [&](std::size_t row) { return number_at(table, "noise_share", row) > 0; };
  if (std::none_of(rows.begin(), rows.end(), is_noisy)) return;
  Column& noise = shown.columns.emplace_back(Column{.name = "noise"});
  for (const std::size_t row : rows)
    noise.push(whole_percent(number_at(table, "noise_share", row)));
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
  Table shown({"outcome", "value"});
  Column meanings{.name = "meaning"};
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < summary.rows(); ++row) {
    for (const Headline& outcome : outcomes) {
      if (outcome.name != summary.columns[0].texts[row]) continue;
      shown.add_row({outcome.title(), summary_cell(summary, row, outcome)});
      meanings.push(outcome.help);
      rows.push_back(row);
    }
  }
  show_noise(shown, summary, rows);
  shown.columns.push_back(std::move(meanings));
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
  const std::string limits = has_uncertainty(table) ? "uncertainty_" : "";
  std::vector<std::size_t> rows;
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
    cells.emplace_back(style.show(number_at(table, estimate, row),
                                  number_at(table, limits + "low", row),
                                  number_at(table, limits + "high", row)));
    shown.add_row(std::move(cells));
    rows.push_back(row);
  }
  show_noise(shown, table, rows);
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
  const std::string spread = has_uncertainty(summary->second) ? "95% uncertainty interval"
                                                              : "and the range of their middle 95%";
  return section(runs == 1 ? "Outcomes:" : fmt::format("Mean of {} runs ({}):", runs, spread),
                 labels == 0 ? lone_overview(summary->second, outcomes)
                             : scenario_overview(summary->second, labels, outcomes));
}

std::string with_interval(const std::string& title, const Table& table) {
  return title + (has_uncertainty(table)
                      ? " (95% uncertainty interval):"
                      : " (95% confidence interval, of Monte Carlo error only):");
}

/// A line for each sentence.
std::string sentences(std::string note) {
  for (std::size_t at = 0; (at = note.find(". ", at)) != std::string::npos;) note[++at] = '\n';
  return note.empty() ? "" : note + "\n";
}

std::string impact_section(const Results& results, std::size_t labels) {
  const Table& impact = results.tables.at("impact");
  Table shown = estimates(impact, "estimate", labels + 1, {}, false);
  const std::string years = fact_or_nothing(results, "impact_years");
  Column periods{.name = "years"};
  Column fruitless{.name = "averts none in"};
  bool dated = false;
  bool any_fruitless = false;
  for (std::size_t row = 0; row < impact.rows(); ++row) {
    const double from = number_at(impact, "from_year", row);
    dated = dated || !std::isnan(from);
    periods.push(std::isnan(from)
                     ? ""
                     : fmt::format("{:.4g} from {:g}", number_at(impact, "years", row), from));
    const double none = has_uncertainty(impact) ? number_at(impact, "averts_none", row) : missing;
    any_fruitless = any_fruitless || none > 0;
    fruitless.push(none > 0 ? readable(100 * none, 2) + "% of samples" : "");
  }
  if (dated && years.empty()) {
    shown.columns.insert(shown.columns.begin() + static_cast<std::ptrdiff_t>(labels + 1), periods);
  }
  if (any_fruitless) shown.columns.push_back(fruitless);
  const std::string title = "Impact against the baseline" + (years.empty() ? "" : ", " + years);
  return section(with_interval(title, impact), shown, 40) +
         sentences(fact_or_nothing(results, "impact_note"));
}

/// A line for each arm, with at most six of its thresholds.
std::string acceptability_section(const Table& table, std::size_t labels, const std::string& column,
                                  const std::string& title) {
  std::vector<std::string> names = table.names();
  names.resize(labels);
  names.emplace_back("chance");
  Table shown(names);
  const std::vector<double>& thresholds = own_column(table, "threshold").numbers;
  for (std::size_t first = 0, end = 0; first < table.rows(); first = end) {
    for (end = first + 1; end < table.rows() && thresholds[end] > thresholds[end - 1];) ++end;
    if (std::isnan(number_at(table, column, first))) continue;
    const std::size_t count = std::min<std::size_t>(end - first, 6);
    std::vector<std::string> chances;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t row = first + (i == 0 ? 0 : i * (end - first - 1) / (count - 1));
      chances.push_back(whole_percent(number_at(table, column, row)) + " at " +
                        readable(thresholds[row]));
    }
    std::vector<Cell> cells;
    for (std::size_t i = 0; i < labels; ++i) cells.emplace_back(table.columns[i].text(first));
    cells.emplace_back(join(chances));
    shown.add_row(std::move(cells));
  }
  return section(title + ", by what averting a DALY is worth:", shown);
}

std::string comparison_sections(const Results& results, std::size_t labels,
                                const std::vector<Headline>& outcomes) {
  std::string text;
  if (results.tables.contains("differences")) {
    const Table& changes = results.tables.at("differences");
    text += section(with_interval("Change from the baseline", changes),
                    estimates(changes, "difference", labels + 1, outcomes, true));
  }
  if (results.tables.contains("impact")) text += impact_section(results, labels);
  if (!results.tables.contains("acceptability")) return text;
  const Table& chances = results.tables.at("acceptability");
  text += acceptability_section(chances, labels, "cost_effective",
                                "Chance of being cost-effective against the baseline");
  const Column& arms = chances.columns[labels - 1];
  std::set<std::string> names;
  for (std::size_t row = 0; row < arms.size(); ++row) names.insert(arms.text(row));
  if (names.size() > 2)
    text += acceptability_section(chances, labels, "best", "Chance of being the best choice");
  return text;
}

}  // namespace

std::string headlines(const Results& results) {
  const std::vector<Headline> outcomes = headline_outcomes(results);
  const std::size_t labels = listed_fact(results, "labels", '\n').size();
  std::string text = results.title.empty() ? "" : "\n" + printable(results.title) + "\n";
  text += overview(results, labels, outcomes);
  text += comparison_sections(results, labels, outcomes);
  if (results.facts.contains("uncertainty_note")) {
    text += "\n" + sentences(results.facts.at("uncertainty_note"));
  }
  if (labels == 0 && results.tables.contains("sensitivity")) {
    text += section("Partial rank correlations (95% confidence interval):",
                    estimates(results.tables.at("sensitivity"), "prcc", 2, outcomes, false));
  }

  const bool diagnosis = results.kind == "diagnose";
  std::vector<std::string> names = listed_fact(results, diagnosis ? "model_tables" : "print", ',');
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return name == "network"; });
  for (const std::string& name : names) {
    const auto table = results.tables.find(std::string(trim(name)));
    if (table == results.tables.end()) continue;
    text += section(table->first + ":", table->second, 60) +
            sentences(fact_or_nothing(results, table->first + "_note"));
  }
  return text + "\n";
}

}  // namespace epitie::cli
