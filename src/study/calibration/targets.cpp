#include "study/calibration/targets.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "core/outcome_names.hpp"
#include "core/text.hpp"
#include "io/tables/labels.hpp"
#include "io/tables/table_reader.hpp"
#include "stats/interval.hpp"
#include "study/calibration/target_columns.hpp"
#include "study/design/cells.hpp"
#include "study/design/refusals.hpp"
#include "study/execution/record.hpp"

namespace epitie::study {
namespace {

/// What a model's runs give.
struct RunLayout {
  std::vector<Outcome> outcomes, series_outcomes;
  std::vector<double> years;
  bool deterministic = false;

  Timing timing(const Outcome& outcome) const {
    if (deterministic) return Timing::instant;
    if (outcome.scale == Scale::per_person_year) return Timing::since_last_row;
    const bool yearly_count = outcome.name.find("_per_year") != std::string::npos;
    return yearly_count ? Timing::year_before : Timing::instant;
  }
};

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
  const std::string outcome = fields.text("outcome");
  const std::string suffix = group.empty() ? "" : "_" + outcome_suffix(join(group, " "));
  return outcome.ends_with(suffix) ? outcome : outcome + suffix;
}

void locate(Target& target, const Fields& fields, const RunLayout& layout) {
  const bool yearly = !std::isnan(target.year);
  const std::vector<Outcome>& outcomes = yearly ? layout.series_outcomes : layout.outcomes;
  std::vector<std::string> names;
  names.reserve(outcomes.size());
  for (const Outcome& each : outcomes) names.push_back(each.name);
  target.position = std::find(names.begin(), names.end(), target.outcome) - names.begin();
  if (target.position == names.size()) {
    fields.fail(fmt::format("needs the {}outcome \"{}\", which the model does not give{}; {}",
                            yearly ? "yearly " : "", target.outcome,
                            fields.find("ages") ? " (age bands are set by outcomes.groups)" : "",
                            suggest(target.outcome, names)));
  }
  const Outcome& outcome = outcomes[target.position];
  if (outcome.scale == Scale::share && target.value > 1) {
    fields.fail(
        fmt::format("has the value {}, but {} is a fraction; for percentages add scale = 0.01",
                    target.value, target.outcome));
  }
  if (!yearly) return;
  const std::vector<double>& years = layout.years;
  target.row_length = names.size();
  target.match = match_year(target.year, layout.timing(outcome), years);
  if (target.match.rows.empty()) {
    fields.fail(
        fmt::format("has the year {}, which is not in the model's series{}", target.year,
                    years.empty() ? "" : fmt::format(" of {} to {}", years[0], years.back())));
  }
}

Target read_target(const Fields& fields, const RunLayout& layout) {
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
  locate(target, fields, layout);
  return target;
}

bool is_selected(const Table& table, std::size_t row, const Value* where) {
  if (where == nullptr) return true;
  return std::all_of(where->entries()->begin(), where->entries()->end(), [&](const auto& wanted) {
    return lower(table.column(wanted.first).text(row)) == lower(cell_text(to_cell(wanted.second)));
  });
}

/// Reads one entry of `calibration.targets`.
class TargetEntry {
 public:
  TargetEntry(std::string key, const Value& entry, const RunLayout& layout,
              std::vector<std::string>& warnings)
      : key_(std::move(key)), entry_(entry), layout_(layout), warnings_(warnings) {}

  std::vector<Target> read(std::set<std::string>& files, const TableReader& tables) const {
    std::vector<std::string> known{"outcome", "year", "sex",   "ages", "sd",
                                   "low",     "high", "scale", "file"};
    const Value* file = entry_.child("file");
    std::vector<Target> targets;
    if (file == nullptr) {
      known.emplace_back("value");
      expect_table(key_, entry_, known);
      targets.push_back(read_target({key_, entry_}, layout_));
    } else {
      known.insert(known.end(), {"column", "where", "from", "to"});
      expect_table(key_, entry_, known);
      if (!file->text() || file->text()->empty())
        refuse(key_ + ".file", *file, "should be a path in quotes");
      files.insert(path_named(*file));
      targets = read_file(read_table_with(tables, path_named(*file), {.warnings = &warnings_}));
    }
    for (const char* end : {"low", "high"}) {
      if (!entry_.child(end) || !entry_.child("sd")) continue;
      warn(fmt::format(".{} has no effect, because `sd` is given; keep one of them", end));
    }
    warn_of_years(targets);
    return targets;
  }

 private:
  struct Reading {
    std::vector<FieldColumn> columns;
    std::vector<std::size_t> rows;  ///< of each target
    std::vector<Target> targets;
  };

  /// `text` follows the entry's key directly.
  void warn(const std::string& text) const {
    warnings_.push_back(entry_.where() + (entry_.source ? ": " : "") + key_ + text);
  }

  void warn_of_years(const std::vector<Target>& targets) const {
    std::map<std::string, std::vector<const Target*>> by_remedy;
    for (const Target& target : targets) {
      std::string kind = target.match.doubt;
      std::erase_if(kind, [](char letter) { return letter < 'a' || letter > 'z'; });
      if (!kind.empty()) by_remedy[kind].push_back(&target);
    }
    for (const auto& [kind, alike] : by_remedy) {
      warn(fmt::format(": {} {}{}", alike[0]->label(), alike[0]->match.doubt,
                       alike.size() > 1 ? fmt::format(" ({} more alike)", alike.size() - 1) : ""));
    }
  }

  Reading read_rows(const Table& table, const Column& values,
                    const std::vector<FieldColumn>& synonyms) const {
    Reading reading{.columns = named_columns(table)};
    reading.columns.insert(reading.columns.end(), synonyms.begin(), synonyms.end());
    if ((entry_.child("from") || entry_.child("to")) && !entry_.child("year") &&
        !gives(reading.columns, "year")) {
      refuse(key_, entry_,
             fmt::format("keeps some years, but {} has no column \"year\"; it has: {}",
                         table.source, join(table.names())));
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (values.is_missing(row) || !is_selected(table, row, entry_.child("where"))) continue;
      Fields fields{key_, entry_};
      fields.row.put("value", cell_value(table, values, row));
      fields.row.source = fields.row.child("value")->source;
      for (const auto& [field, column] : reading.columns) {
        if (!column->is_missing(row)) fields.row.put(field, cell_value(table, *column, row));
      }
      const double year = fields.number("year");
      if (year < fields.number("from") || year > fields.number("to")) continue;
      reading.targets.push_back(read_target(fields, layout_));
      reading.rows.push_back(row);
    }
    if (reading.rows.empty()) refuse(key_, entry_, "selects no value from " + table.source);
    return reading;
  }

  static bool gives(const std::vector<FieldColumn>& columns, std::string_view field) {
    return std::any_of(columns.begin(), columns.end(),
                       [&](const FieldColumn& each) { return each.field == field; });
  }

  /// A synonym is only a guess, so it never overrides the entry or a column of the right name.
  std::vector<FieldColumn> open_synonyms(const Table& table, const Column& values) const {
    const bool has_error = entry_.child("sd") || (entry_.child("low") && entry_.child("high")) ||
                           gives(named_columns(table), "sd") ||
                           (table.find("low") && table.find("high"));
    std::vector<FieldColumn> synonyms = synonym_columns(table, values);
    std::erase_if(synonyms, [&](const FieldColumn& each) {
      return entry_.child(each.field) || (has_error && is_error_field(each.field));
    });
    return synonyms;
  }

  static bool is_error_field(const std::string& field) {
    return field == "sd" || field == "low" || field == "high";
  }

  /// Nor is a file refused for a synonym's sake: as few as possible are left out, with a warning.
  std::vector<Target> read_file(const Table& table) const {
    if (const Value* where = entry_.child("where")) expect_table(key_ + ".where", *where);
    const std::string named = Fields{key_, entry_}.text("column");
    const Column& values = table.column(named.empty() ? "value" : named);
    const std::vector<FieldColumn> synonyms = open_synonyms(table, values);
    std::vector<unsigned> omissions(std::size_t{1} << synonyms.size());  // a bit for each synonym
    std::iota(omissions.begin(), omissions.end(), 0);
    std::stable_sort(omissions.begin(), omissions.end(),
                     [](unsigned a, unsigned b) { return std::popcount(a) < std::popcount(b); });
    std::string obstacle;
    for (const unsigned omitted : omissions) {
      std::vector<FieldColumn> tried;
      std::vector<FieldColumn> unread;
      for (std::size_t i = 0; i < synonyms.size(); ++i) {
        ((omitted >> i & 1) != 0 ? unread : tried).push_back(synonyms[i]);
      }
      try {
        Reading reading = read_rows(table, values, tried);
        warn_of_overridden_fields(table, reading);
        for (const FieldColumn& each : unread) {
          warn(fmt::format(" does not use the column \"{}\", which could not be read as `{}`: {}",
                           each.column->name, each.field, obstacle));
          reading.columns.push_back(each);
        }
        warn_of_unused_columns(table, values, reading);
        return std::move(reading.targets);
      } catch (const InputError& error) {
        if (omitted == 0) obstacle = error.what();
      }
    }
    throw InputError("{}", obstacle);
  }

  void warn_of_overridden_fields(const Table& table, const Reading& reading) const {
    for (const FieldColumn& each : reading.columns) {
      const bool is_interval = each.field == "low" && gives(reading.columns, "high");
      const std::string field = is_interval && entry_.child("sd")           ? "sd"
                                : each.field == "sd" && !entry_.child("sd") ? "low"
                                                                            : each.field;
      if (!entry_.child(field)) continue;
      const std::string written = lower(Fields{key_, entry_}.text(field));
      const auto lacks = [&](std::size_t row) { return each.column->is_missing(row); };
      const auto agrees = [&](std::size_t row) { return lower(each.column->text(row)) == written; };
      const std::vector<std::size_t>& rows = reading.rows;
      if (std::any_of(rows.begin(), rows.end(), lacks) ||
          std::all_of(rows.begin(), rows.end(), agrees)) {
        continue;
      }
      warn(fmt::format(
          ".{} has no effect, because the column \"{}\" of {} overrides it; remove one of them{}",
          field, each.column->name, table.source,
          is_error_field(field) ? "" : ", or choose rows with `where`"));
    }
  }

  void warn_of_unused_columns(const Table& table, const Column& values,
                              const Reading& reading) const {
    std::set<const Column*> used{&values};
    bool file_has_error = false;
    for (const FieldColumn& each : reading.columns) {
      used.insert(each.column);
      file_has_error = file_has_error || is_error_field(each.field);
    }
    // An interval beside a standard error says the same thing again.
    for (const FieldColumn& each : synonym_columns(table, values)) {
      if (file_has_error && is_error_field(each.field)) used.insert(each.column);
    }
    if (const Value* where = entry_.child("where")) {
      for (const auto& [name, wanted] : *where->entries()) used.insert(table.find(name));
    }
    for (const Column& column : table.columns) {
      if (used.contains(&column) || !looks_meaningful(table, column, values, reading.rows))
        continue;
      warn(fmt::format(
          " does not use the column \"{}\" of {}. If it matters, name it outcome, year, sex, ages, "
          "sd, low or high, or choose rows by it with `where`; if not, remove it",
          column.name, table.source));
    }
  }

  std::string key_;
  const Value& entry_;
  const RunLayout& layout_;
  std::vector<std::string>& warnings_;
};

void warn_of_repeats(const std::vector<Target>& targets, std::vector<std::string>& warnings) {
  std::map<std::string, const Target*> seen;
  std::string first;
  std::size_t repeats = 0;
  for (const Target& target : targets) {
    const auto [earlier, is_new] = seen.emplace(target.label(), &target);
    if (is_new || repeats++ > 0) continue;
    first = fmt::format("{} ({:g} and {:g})", target.label(), earlier->second->value, target.value);
  }
  if (repeats == 0) return;
  warnings.push_back(fmt::format(
      "calibration.targets has two values for {}{}. They are fitted as independent measurements of "
      "one number. If they are of different groups, give `sex` or `ages`, or choose rows with "
      "`where`; if not, pool them",
      first, repeats > 1 ? fmt::format(", and {} more repeats", repeats - 1) : ""));
}

}  // namespace

double Target::in(const Run& run) const {
  if (std::isnan(year)) return position < run.outcomes.size() ? run.outcomes[position] : missing;
  double sum = 0;
  for (const YearMatch::Row& row : match.rows) {
    const std::size_t place = row.index * row_length + position;
    sum += row.weight * (place < run.series.size() ? run.series[place] : missing);
  }
  return sum;
}

bool Target::is_displaced_in(const Setup& setup) const {
  const bool yearly = !std::isnan(year);
  const std::vector<Outcome> outcomes = yearly ? setup.series_outcomes() : setup.outcomes();
  // Where a run is too short to hold the target, `in` gives nothing.
  if (position >= outcomes.size()) return false;
  if (outcomes[position].name != outcome || (yearly && outcomes.size() != row_length)) return true;
  const std::vector<double> years = setup.series_years();
  return std::any_of(match.rows.begin(), match.rows.end(), [&](const YearMatch::Row& row) {
    return row.index < years.size() && std::abs(years[row.index] - row.year) >= same_year;
  });
}

std::string Target::label() const {
  return std::isnan(year) ? outcome : fmt::format("{} in {}", outcome, year);
}

std::vector<Target> read_targets(const Value& list, const Setup& setup,
                                 std::set<std::string>& files, std::vector<std::string>& warnings,
                                 const TableReader& tables, bool deterministic) {
  constexpr std::size_t most_targets = 2000;
  if (!list.list() || list.list()->empty()) {
    refuse("calibration.targets", list,
           "should be a list such as [{ outcome = \"prevalence\", value = 0.047, sd = 0.002 }]");
  }
  const RunLayout layout{setup.outcomes(), setup.series_outcomes(), setup.series_years(),
                         deterministic};
  std::vector<Target> targets;
  for (const Value& entry : *list.list()) {
    const TargetEntry reader(
        fmt::format("calibration.targets.{}", &entry - list.list()->data() + 1), entry, layout,
        warnings);
    const std::vector<Target> found =
        explain_refusal(warnings, [&] { return reader.read(files, tables); });
    targets.insert(targets.end(), found.begin(), found.end());
  }
  if (targets.size() > most_targets) {
    throw InputError("calibration.targets has {} values; the limit is {}", targets.size(),
                     most_targets);
  }
  warn_of_repeats(targets, warnings);
  return targets;
}

}  // namespace epitie::study
