#include "study/calibration/targets/entry.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/downloads/wording.hpp"
#include "io/tables/meaning/headers.hpp"
#include "study/calibration/targets/columns.hpp"
#include "study/calibration/targets/subject.hpp"
#include "study/design/refusals.hpp"
#include "study/execution/record.hpp"

namespace epitie::study {
namespace {

using downloads::cited;
using downloads::FieldColumn;
using downloads::Series;
using downloads::SeriesRequest;

bool is_error_field(const std::string& field) {
  return field == "sd" || field == "low" || field == "high";
}

bool lies_outside_run(const Target& target) {
  return !std::isnan(target.year) && target.match.rows.empty();
}

/// Reads the file that an entry names.
class TargetFile {
 public:
  TargetFile(const TargetFields& fields, const downloads::SeriesFile& file)
      : fields_(fields), entry_(fields.entry), file_(file), table_(file.table()) {}

  /// A file is not refused for a guess's sake: as few as possible are left out, with a warning.
  EntryTargets read() const {
    SeriesRequest request = asked();
    const std::vector<FieldColumn> guesses = file_.guesses(request);
    std::vector<unsigned> omissions(std::size_t{1} << guesses.size());  // a bit for each guess
    std::iota(omissions.begin(), omissions.end(), 0);
    std::stable_sort(omissions.begin(), omissions.end(),
                     [](unsigned a, unsigned b) { return std::popcount(a) < std::popcount(b); });
    const std::size_t earlier = fields_.warnings.size();
    std::string obstacle;
    for (const unsigned omitted : omissions) {
      request.unread.clear();
      for (std::size_t i = 0; i < guesses.size(); ++i) {
        if ((omitted >> i & 1) == 0) continue;
        request.unread.insert(guesses[i].field);
        fields_.warn(fmt::format(" does not use the column {}, which could not be read as `{}`: {}",
                                 cited(guesses[i].column->name), guesses[i].field, obstacle));
      }
      try {
        return read_series(file_.series(request), earlier);
      } catch (const InputError& error) {
        if (omitted == 0) obstacle = error.what();
        fields_.warnings.resize(earlier);
      }
    }
    throw InputError("{}", obstacle);
  }

 private:
  SeriesRequest asked() const {
    const Value* where = entry_.child("where");
    if (where != nullptr) expect_table(fields_.key + ".where", *where);
    const OutcomeGroup named(fields_.text("outcome"));
    return {.key = fields_.key,
            .column = fields_.text("column"),
            .where = where,
            .scale = entry_.child("scale") ? std::optional(fields_.number("scale")) : std::nullopt,
            .from = fields_.number("from"),
            .to = fields_.number("to"),
            .year = fields_.number("year"),
            .sex = entry_.child("sex") ? fields_.text("sex") : named.sex,
            .ages = entry_.child("ages") ? fields_.text("ages") : named.ages,
            .has_error = entry_.child("sd") || (entry_.child("low") && entry_.child("high")),
            .measure = [this](const downloads::Observation& row) { return fields_.measure(row); }};
  }

  /// The warnings from `earlier` on are this entry's.
  EntryTargets read_series(const Series& series, std::size_t earlier) const {
    EntryTargets read{.reading = series.reading};
    std::vector<Target> outside;
    bool errors_were_scaled = false;
    for (const downloads::Observation& row : series.observations) {
      const std::string place = table_.where(row.row);
      Target target = fields_.target(row, place);
      if (lies_outside_run(target) && series.plain) fields_.refuse_year(target, place);
      (lies_outside_run(target) ? outside : read.targets).push_back(std::move(target));
      const downloads::Figure sd =
          row.sd.given() || row.low.given() ? row.sd : fields_.figure("sd");
      errors_were_scaled = errors_were_scaled || (sd.given() && sd.factor <= 0.01);
    }
    if (read.targets.empty()) fields_.refuse_year(outside.back(), table_.source);
    constexpr std::size_t most_about_rows = 5;
    fields_.warnings.resize(std::min(fields_.warnings.size(), earlier + most_about_rows));
    std::ranges::copy(series.warnings, std::back_inserter(fields_.warnings));
    warn_of_years_outside(outside);
    fields_.warn_of_units(read.targets, errors_were_scaled);
    warn_of_other_sex(series, read.targets.front());
    for (const std::string& doubt : subject_doubts(series, read.targets.front().outcome)) {
      fields_.warn(doubt);
    }
    warn_of_overridden_fields(series);
    warn_of_unused_columns(series, earlier);
    return read;
  }

  /// A download has every year that was published, and a run has its own.
  void warn_of_years_outside(const std::vector<Target>& outside) const {
    if (outside.empty()) return;
    const std::vector<double>& years = fields_.layout.years;
    fields_.warn(fmt::format(
        " leaves out {} of the values in {}, whose years are outside the run's {:g} to {:g}; say "
        "which years are meant with `from` and `to`",
        outside.size(), table_.source, years.front(), years.back()));
  }

  /// Such as "HIV prevalence among women" for the prevalence of all.
  void warn_of_other_sex(const Series& series, const Target& target) const {
    const Sex named = downloads::sex_mentioned(series.indicator).value_or(Sex::both);
    const std::string sex = named == Sex::male ? "male" : "female";
    if (named == Sex::both || entry_.child("sex") || !series.observations.front().sex.empty() ||
        !fields_.layout.find(target.outcome + "_" + sex, !std::isnan(target.year))) {
      return;
    }
    fields_.warn(
        fmt::format(R"( fits {} to the {} of both sexes; give sex = "{}", or else sex = "both")",
                    cited(series.indicator), target.outcome, sex));
  }

  void warn_of_overridden_fields(const Series& series) const {
    const bool has_high = std::ranges::count(series.named, "high", &FieldColumn::field) > 0;
    for (const FieldColumn& each : series.named) {
      if (!series.plain && !is_error_field(each.field) && each.field != "outcome") continue;
      const std::string field = each.field == "low" && has_high && entry_.child("sd") ? "sd"
                                : each.field == "sd" && !entry_.child("sd")           ? "low"
                                                                                      : each.field;
      if (!entry_.child(field)) continue;
      const std::string written = lower(fields_.text(field));
      const auto lacks = [&](const auto& seen) { return each.column->is_missing(seen.row); };
      const auto agrees = [&](const auto& seen) {
        return lower(each.column->text(seen.row)) == written;
      };
      if (std::ranges::any_of(series.observations, lacks) ||
          std::ranges::all_of(series.observations, agrees)) {
        continue;
      }
      fields_.warn(fmt::format(
          ".{} has no effect, because the column \"{}\" of {} overrides it; remove one of them{}",
          field, each.column->name, table_.source,
          is_error_field(field) ? "" : ", or choose rows with `where`"));
    }
  }

  /// A download has many such columns, and is refused if one of them tells its rows apart.
  void warn_of_unused_columns(const Series& series, std::size_t earlier) const {
    if (!series.plain) return;
    std::string said;
    for (std::size_t i = earlier; i < fields_.warnings.size(); ++i) said += fields_.warnings[i];
    constexpr std::size_t most = 4;
    std::size_t count = 0;
    for (const Column* column : meaningful_columns(table_, series)) {
      if (said.find(cited(column->name)) != std::string::npos) continue;
      fields_.warn(fmt::format(
          " does not use the column {} of {}{}. If it matters, name it outcome, year, sex, ages, "
          "sd, low or high, or choose rows by it with `where`; if not, remove it",
          cited(column->name), table_.source, ++count == most ? ", nor perhaps others" : ""));
      if (count == most) return;
    }
  }

  const TargetFields& fields_;
  const Value& entry_;
  const downloads::SeriesFile& file_;
  const Table& table_;
};

Target inline_target(const TargetFields& fields) {
  Target target = fields.target({.value = fields.figure("value")}, fields.entry.where());
  if (lies_outside_run(target)) fields.refuse_year(target, fields.entry.where());
  const downloads::Figure sd = fields.figure("sd");
  fields.warn_of_units({target}, sd.given() && sd.factor <= 0.01);
  return target;
}

void warn_of_years(const TargetFields& fields, const std::vector<Target>& targets) {
  std::map<std::string, std::vector<const Target*>> by_remedy;
  for (const Target& target : targets) {
    std::string kind = target.match.doubt;
    std::erase_if(kind, [](char letter) { return letter < 'a' || letter > 'z'; });
    if (!kind.empty()) by_remedy[kind].push_back(&target);
  }
  for (const auto& [kind, alike] : by_remedy) {
    fields.warn(
        fmt::format(": {} {}{}", alike[0]->label(), alike[0]->match.doubt,
                    alike.size() > 1 ? fmt::format(" ({} more alike)", alike.size() - 1) : ""));
  }
}

}  // namespace

EntryTargets read_entry(const TargetFields& fields, std::set<std::string>& files,
                        const TableReader& tables) {
  const Value& entry = fields.entry;
  std::vector<std::string> known{"outcome", "year", "sex",   "ages", "sd",
                                 "low",     "high", "scale", "file"};
  const Value* file = entry.child("file");
  EntryTargets read;
  if (file == nullptr) {
    known.emplace_back("value");
    expect_table(fields.key, entry, known);
    read.targets.push_back(inline_target(fields));
  } else {
    known.insert(known.end(), {"column", "where", "from", "to"});
    expect_table(fields.key, entry, known);
    if (!file->text() || file->text()->empty()) {
      refuse(fields.key + ".file", *file, "should be a path in quotes");
    }
    files.insert(path_named(*file));
    const downloads::SeriesFile opened(tables, path_named(*file), fields.warnings);
    read = TargetFile(fields, opened).read();
  }
  for (const char* end : {"low", "high"}) {
    if (!entry.child(end) || !entry.child("sd")) continue;
    fields.warn(fmt::format(".{} has no effect, because `sd` is given; keep one of them", end));
  }
  warn_of_years(fields, read.targets);
  return read;
}

}  // namespace epitie::study
