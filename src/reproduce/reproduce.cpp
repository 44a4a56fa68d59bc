#include "reproduce/reproduce.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/scenario/scenario_file.hpp"
#include "io/tables/table_reader.hpp"
#include "models/models.hpp"
#include "simulator/hiv/natural_history.hpp"
#include "stats/interval.hpp"
#include "study/study.hpp"

namespace epitie::reproduce {
namespace {

/// One row of a table, read by column name.
struct Entry {
  const Table& table;
  std::size_t row;

  std::string text(std::string_view name) const { return table.column(name).text(row); }
  double number(std::string_view name) const {
    return table.find(name) != nullptr ? parse_number(text(name)).value_or(missing) : missing;
  }
  /// The items of a cell that lists them between semicolons.
  std::vector<std::string> items(std::string_view name) const {
    return text(name).empty() ? std::vector<std::string>{} : split(text(name), ';');
  }
};

Table published_table(const std::string& name) {
  return read_table("builtin:data/published/" + name + ".csv");
}

/// The rows that meet every COLUMN=VALUE.
std::vector<Entry> rows_where(const Table& table, const std::vector<std::string>& conditions) {
  std::vector<Entry> found;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const Entry entry{table, row};
    const auto holds = [&](const std::string& condition) {
      const std::size_t sign = condition.find('=');
      return entry.text(condition.substr(0, sign)) == condition.substr(sign + 1);
    };
    if (std::all_of(conditions.begin(), conditions.end(), holds)) found.push_back(entry);
  }
  return found;
}

/// The default course of HIV, which needs no run.
Results course_tables() {
  const Value defaults;
  const NaturalHistory history = read_natural_history(ParameterReader(defaults));
  const ActRisk risk = read_act_risk(ParameterReader(defaults), 0.451);
  Results results;
  Table& cd4 = results.tables["cd4"] = Table({"sex", "age", "cells", "years"});
  for (const bool male : {true, false}) {
    for (const double age : {25, 35, 45}) {
      for (const double cells : {350, 200, 100}) {
        cd4.add_row(
            {male ? "men" : "women", age, cells, history.path(male, age, 0).time_at_cd4(cells)});
      }
    }
  }
  Table& risks = results.tables["risk"] = Table({"viral_load", "risk"});
  for (const double load : {2, 3, 4, 5, 6}) risks.add_row({load, risk.of(load, {0, 35})});
  return results;
}

Results carry_out(const Entry& run, bool quick, const study::Options& options) {
  if (run.text("scenario").empty()) return course_tables();
  Value scenario = load_scenario(run.text("scenario"));
  for (const std::string& setting : run.items("settings")) apply_setting(scenario, setting);
  if (quick) {
    for (const std::string& setting : run.items("quick")) apply_setting(scenario, setting);
  }
  return study::Study(scenario, all_models()).run(options);
}

double monte_carlo_error(const Entry& found, const std::string& column) {
  double error = (found.number("high") - found.number("low")) / (2 * z_975);
  // A quantile's error is about 1.25 times the mean's.
  if (std::isnan(error))
    error = found.number("sd") / std::sqrt(found.number("n")) * (column == "mean" ? 1 : 1.25);
  return std::isfinite(error) ? error : 0;
}

void compare(const std::string& study, const Entry& value, const Results& computed,
             Table& comparison) {
  const double published = value.number("published");
  if (value.text("table").empty()) {
    comparison.add_row({study, value.text("quantity"), published, missing,
                        "needs data that are not public: " + value.text("reason"), missing,
                        missing});
    return;
  }
  const std::vector<Entry> found =
      rows_where(computed.tables.at(value.text("table")), value.items("where"));
  if (found.size() != 1)
    throw RunError("{} rows match \"{}\"", found.size(), value.text("quantity"));
  const double scale = value.number("scale");
  const double ours = scale * found.front().number(value.text("column"));
  const double error = scale * monte_carlo_error(found.front(), value.text("column"));
  const double tolerance =
      std::max(value.number("absolute"), value.number("relative") * std::abs(published));
  comparison.add_row({study, value.text("quantity"), published, ours,
                      verdict(published, ours, tolerance, error, value.text("reason")), tolerance,
                      error});
}

void draw(const Entry& figure, const Results& computed, Results& results) {
  const std::string name = "figure_" + figure.text("name");
  const std::string series = figure.text("series");
  Table& points = results.tables[name] = Table({"x", "y", "series"});
  for (const Entry& point :
       rows_where(computed.tables.at(figure.text("table")), figure.items("where"))) {
    points.add_row(
        {point.number(figure.text("x")), point.number(figure.text("y")) * figure.number("scale"),
         series.empty()
             ? "ours"
             : std::string(trim(figure.text("series_label") + " " + point.text(series)))});
  }
  results.facts[name + ".title"] = figure.text("title");
  results.facts[name + ".x"] = figure.text("x_label");
  results.facts[name + ".y"] = figure.text("y_label");
}

}  // namespace

std::string verdict(double published, double ours, double tolerance, double error,
                    const std::string& reason) {
  constexpr double rounding = 1 + 1e-9;
  if (std::abs(ours - published) <= tolerance * rounding + 2 * error) return "agrees";
  if (std::isnan(ours)) return "differs: ours is undefined, as the epidemic died out in these runs";
  return "differs: " + (reason.empty() ? "no reason is known" : reason);
}

std::vector<std::string> study_names() {
  std::vector<std::string> names = published_table("runs").column("study").texts;
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

Results compare_with_published(const std::string& study, bool quick,
                               const study::Options& options) {
  const Table runs = published_table("runs");
  const Table values = published_table("values");
  const Table figures = published_table("figures");
  Results results{.kind = "reproduce", .title = "Our results beside the published ones"};
  Table& comparison = results.tables["comparison"] = Table(
      {"study", "quantity", "published", "ours", "verdict", "tolerance", "monte_carlo_error"});
  Cache cache;
  study::Options sharing = options;
  if (sharing.cache == nullptr) sharing.cache = &cache;
  for (const Entry& run : rows_where(runs, {})) {
    if (!run.text("study").starts_with(study) && !run.text("scenario").starts_with(study)) continue;
    const Results computed = carry_out(run, quick, sharing);
    const std::vector<std::string> of_run{"run=" + run.text("run")};
    for (const Entry& value : rows_where(values, of_run))
      compare(run.text("study"), value, computed, comparison);
    for (const Entry& figure : rows_where(figures, of_run)) draw(figure, computed, results);
  }
  if (results.tables.size() == 1 && comparison.rows() == 0) {
    throw InputError("there is no study \"{}\"; the studies are {}", study, join(study_names()));
  }
  if (quick)
    results.warnings.emplace_back(
        "these are quick, noisy runs, in which more values agree within their error than would in "
        "full");
  return results;
}

}  // namespace epitie::reproduce
