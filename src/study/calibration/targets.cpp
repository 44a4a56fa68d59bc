#include "study/calibration/targets.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/tables/table_reader.hpp"
#include "study/calibration/targets/entry.hpp"
#include "study/design/refusals.hpp"

namespace epitie::study {
namespace {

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
                                 const TableReader& tables, bool deterministic,
                                 std::vector<std::string>* columns) {
  constexpr std::size_t most_targets = 2000;
  if (!list.list() || list.list()->empty()) {
    refuse("calibration.targets", list,
           "should be a list such as [{ outcome = \"prevalence\", value = 0.047, sd = 0.002 }]");
  }
  const RunLayout layout{setup.outcomes(), setup.series_outcomes(), setup.series_years(),
                         deterministic};
  std::vector<Target> targets;
  for (const Value& entry : *list.list()) {
    const TargetFields fields{
        fmt::format("calibration.targets.{}", &entry - list.list()->data() + 1), entry, layout,
        warnings};
    const EntryTargets found =
        explain_refusal(warnings, [&] { return read_entry(fields, files, tables); });
    targets.insert(targets.end(), found.targets.begin(), found.targets.end());
    if (columns != nullptr && !found.reading.empty()) columns->push_back(found.reading);
  }
  if (targets.size() > most_targets) {
    throw InputError("calibration.targets has {} values; the limit is {}", targets.size(),
                     most_targets);
  }
  warn_of_repeats(targets, warnings);
  return targets;
}

}  // namespace epitie::study
