#include "study/calibration/targets.hpp"

#include <algorithm>
#include <cmath>

#include "core/outcome_names.hpp"
#include "core/text.hpp"
#include "io/tables/labels.hpp"
#include "io/tables/table_reader.hpp"
#include "stats/interval.hpp"
#include "study/design/cells.hpp"
#include "study/design/refusals.hpp"
#include "study/execution/record.hpp"

namespace epitie::study {
namespace {

constexpr double same_year = 1e-6;

/// One target's fields: those of an entry of the list, under those of a row of its file.
struct Fields {
  std::string key;
  const Value& entry;
  Value row;

  const Value* find(const std::string& name) const {
    return row.child(name) != nullptr ? row.child(name) : entry.child(name);
  }
  double number(const std::string& name, double fallback = missing) const {
    const Value* given = find(name);
    if (given == nullptr) return fallback;
    const double found = given->number().value_or(missing);
    if (!std::isfinite(found)) refuse(key + "." + name, *given, "should be a plain number");
    return found;
  }
  std::string text(const std::string& name) const {
    return find(name) != nullptr ? cell_text(to_cell(*find(name))) : "";
  }
  [[noreturn]] void fail(std::string_view problem) const {
    const std::string where = row.source ? row.where() : entry.where();
    throw InputError("{}{}{} {}", where, where.empty() ? "" : ": ", key, problem);
  }
};

/// Such as "15-24" or "50+", from any way of writing them, such as "Ages 15 to 24".
std::string age_label(const std::string& written) {
  std::string label;
  for (const char letter : written) {
    if ((letter >= '0' && letter <= '9') || letter == '+') {
      if (letter == '+' && label.ends_with('-')) label.pop_back();
      label += letter;
    } else if (!label.empty() && label.back() != '-') {
      label += '-';
    }
  }
  if (label.ends_with('-')) label.pop_back();
  return label.empty() ? written : label;
}

/// The target's outcome with its sex and ages, such as "prevalence_female_15_24".
std::string outcome_in_group(const Fields& fields) {
  const std::string label = lower(fields.text("sex"));
  const std::optional<Sex> sex = label.empty() ? Sex::both : sex_named(label);
  if (!sex) fields.fail(fmt::format("has sex \"{}\"; it should be female, male or both", label));
  std::vector<std::string> group;
  if (sex != Sex::both) group.emplace_back(sex == Sex::male ? "male" : "female");
  const std::string ages = lower(fields.text("ages"));
  if (!ages.empty() && ages != "all" && ages != "total") group.push_back(age_label(ages));
  return fields.text("outcome") + (group.empty() ? "" : "_" + outcome_suffix(join(group, " ")));
}

void locate(Target& target, const Fields& fields, const Setup& setup) {
  const bool yearly = !std::isnan(target.year);
  std::vector<std::string> names;
  for (const Outcome& each : yearly ? setup.series_outcomes() : setup.outcomes()) {
    names.push_back(each.name);
  }
  target.position = std::find(names.begin(), names.end(), target.outcome) - names.begin();
  if (target.position == names.size()) {
    fields.fail(fmt::format("needs the {}outcome \"{}\", which the model does not give{}; {}",
                            yearly ? "yearly " : "", target.outcome,
                            fields.find("ages") ? " (age bands are set by outcomes.groups)" : "",
                            suggest(target.outcome, names)));
  }
  if (!yearly) return;
  const std::vector<double> years = setup.series_years();
  const auto year = std::find_if(years.begin(), years.end(), [&](double each) {
    return std::abs(each - target.year) < same_year;
  });
  if (year == years.end()) {
    fields.fail(
        fmt::format("has the year {}, which is not in the model's series{}", target.year,
                    years.empty() ? "" : fmt::format(" of {} to {}", years[0], years.back())));
  }
  target.position += (year - years.begin()) * names.size();
}

Target read_target(const Fields& fields, const Setup& setup) {
  constexpr double width_of_95 = 2 * z_975;
  const double scale = fields.number("scale", 1);
  const double interval = fields.number("high") - fields.number("low");
  const bool row_has_interval = fields.row.child("low") && !fields.row.child("sd");
  Target target{.outcome = outcome_in_group(fields),
                .year = fields.number("year"),
                .value = scale * fields.number("value"),
                .sd = scale * (row_has_interval ? interval / width_of_95
                                                : fields.number("sd", interval / width_of_95))};
  if (fields.text("outcome").empty()) fields.fail("needs an `outcome`, such as \"prevalence\"");
  if (std::isnan(target.value)) fields.fail("needs a `value`, or a `file` of values");
  if (!(target.sd > 0)) {
    fields.fail("needs its uncertainty: an `sd` above 0, or a 95% interval as `low` and `high`");
  }
  locate(target, fields, setup);
  const bool yearly = !std::isnan(target.year);
  for (const Outcome& each : yearly ? setup.series_outcomes() : setup.outcomes()) {
    if (each.name != target.outcome || each.scale != Scale::share || target.value <= 1) continue;
    fields.fail(
        fmt::format("has the value {}, but {} is a fraction; for percentages add scale = 0.01",
                    target.value, target.outcome));
  }
  return target;
}

bool is_selected(const Table& table, std::size_t row, const Value* where) {
  if (where == nullptr) return true;
  return std::all_of(where->entries()->begin(), where->entries()->end(), [&](const auto& wanted) {
    return lower(table.column(wanted.first).text(row)) == lower(cell_text(to_cell(wanted.second)));
  });
}

void read_file_targets(const std::string& key, const Value& entry, const Table& table,
                       const Setup& setup, std::vector<Target>& targets) {
  const std::size_t before = targets.size();
  const Value* where = entry.child("where");
  if (where != nullptr) expect_table(key + ".where", *where);
  const std::string named = Fields{key, entry}.text("column");
  const Column& values = table.column(named.empty() ? "value" : named);
  if ((entry.child("from") || entry.child("to")) && !entry.child("year") && !table.find("year")) {
    refuse(key, entry,
           fmt::format("keeps some years, but {} has no column \"year\"; it has: {}", table.source,
                       join(table.names())));
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (values.is_missing(row) || !is_selected(table, row, where)) continue;
    Fields fields{key, entry};
    fields.row.put("value", cell_value(table, values, row));
    fields.row.source = fields.row.child("value")->source;
    for (const std::string name :
         {"outcome", "year", "sex", "age", "ages", "se", "sd", "low", "high"}) {
      const Column* column = table.find(name);
      if (column == nullptr || column->is_missing(row)) continue;
      fields.row.put(name == "age"  ? "ages"
                     : name == "se" ? "sd"
                                    : name,
                     cell_value(table, *column, row));
    }
    const double year = fields.number("year");
    if (year < fields.number("from") || year > fields.number("to")) continue;
    targets.push_back(read_target(fields, setup));
  }
  if (targets.size() == before) refuse(key, entry, "selects no value from " + table.source);
}

}  // namespace

double Target::in(const Run& run) const {
  const std::vector<double>& numbers = std::isnan(year) ? run.outcomes : run.series;
  return position < numbers.size() ? numbers[position] : missing;
}

bool Target::is_displaced_in(const Setup& setup) const {
  const bool yearly = !std::isnan(year);
  const std::vector<Outcome> outcomes = yearly ? setup.series_outcomes() : setup.outcomes();
  const std::vector<double> years = yearly ? setup.series_years() : std::vector{year};
  if (position >= outcomes.size() * years.size()) return false;  // `in` then gives nothing
  return outcomes[position % outcomes.size()].name != outcome ||
         std::abs(years[position / outcomes.size()] - year) >= same_year;
}

std::vector<Target> read_targets(const Value& list, const Setup& setup,
                                 std::set<std::string>& files, std::vector<std::string>& warnings,
                                 const TableReader& tables) {
  constexpr std::size_t most_targets = 2000;
  if (!list.list() || list.list()->empty()) {
    refuse("calibration.targets", list,
           "should be a list such as [{ outcome = \"prevalence\", value = 0.047, sd = 0.002 }]");
  }
  std::vector<Target> targets;
  for (const Value& entry : *list.list()) {
    const std::string key = fmt::format("calibration.targets.{}", &entry - list.list()->data() + 1);
    std::vector<std::string> known{"outcome", "year", "sex",   "ages", "sd",
                                   "low",     "high", "scale", "file"};
    const Value* file = entry.child("file");
    if (file == nullptr) {
      known.emplace_back("value");
      expect_table(key, entry, known);
      targets.push_back(read_target({key, entry}, setup));
      continue;
    }
    known.insert(known.end(), {"column", "where", "from", "to"});
    expect_table(key, entry, known);
    if (!file->text() || file->text()->empty())
      refuse(key + ".file", *file, "should be a path in quotes");
    files.insert(path_named(*file));
    read_file_targets(key, entry,
                      read_table_with(tables, path_named(*file), {.warnings = &warnings}), setup,
                      targets);
  }
  if (targets.size() > most_targets) {
    throw InputError("calibration.targets has {} values; the limit is {}", targets.size(),
                     most_targets);
  }
  return targets;
}

}  // namespace epitie::study
