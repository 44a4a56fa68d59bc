#include "survey/analyses/durations.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "stats/kaplan_meier.hpp"
#include "survey/input/columns.hpp"
#include "survey/input/named_columns.hpp"

namespace epitie::survey {
namespace {

/// In the unit of time that a header names; missing if it names none.
double days_per_unit(const Column& column) {
  const Header header(column.name);
  if (header.short_time == "day") return 1;
  if (header.short_time == "week") return 7;
  if (header.short_time == "month") return days_per_year / 12;
  const std::vector<std::string> words = words_of(column.name);
  const auto years = {"year", "years", "yrs", "ans", "annees", "anos"};
  const bool in_years = std::ranges::find_first_of(words, years) != words.end();
  return in_years && header.bare != header.whole ? days_per_year : missing;
}

/// What the entries are to be multiplied by, if their header has another unit than the times'.
double entry_factor(ColumnReader& reader, const DurationOptions& options) {
  if (options.entry.empty()) return 1;
  const Column& entry = need_named(reader.table(), options.entry);
  const double factor =
      days_per_unit(entry) / days_per_unit(need_named(reader.table(), options.time));
  if (std::isnan(factor) || factor == 1) return 1;
  reader.explain(entry, fmt::format("times {:.4g}, for the unit of time", factor));
  return factor;
}

std::vector<Spell> spells_of(const Table& given, DurationOptions& options, Results& results) {
  NamedColumns columns(given);
  columns.add_numbers(options.time, "time", non_negative);
  columns.add_events(options.event);
  columns.add_numbers(options.entry, "entry", non_negative);
  options.weight = columns.add_weights(options.weight);
  const double factor = entry_factor(columns.reader(), options);
  columns.report(results);
  const Table& data = columns.table();
  const std::vector<double>& times = data.numbers(options.time);
  const std::vector<double>& events = data.numbers(options.event);
  const std::vector<double> weights = weights_in(data, options.weight);
  std::vector<double> entries = options.entry.empty() ? std::vector<double>(data.rows(), -infinity)
                                                      : data.numbers(options.entry);
  // Rounding must not put an entry on either side of a time that it equals.
  for (double& entry : entries)
    entry = factor == 1 ? entry : std::round(entry * factor * 1e6) / 1e6;
  std::vector<Spell> spells;
  std::size_t never_at_risk = 0;
  for (const std::size_t row :
       complete_rows(data, {options.time, options.event, options.entry, options.weight}, results)) {
    if (entries[row] > times[row]) {
      throw InputError("{}: \"{}\" is {}, but may be at most \"{}\", which is {}", data.where(row),
                       options.entry, entries[row], options.time, times[row]);
    }
    // A one-off partnership has time 0 and is seen from its start.
    const double entry = entries[row] == 0 ? -infinity : entries[row];
    if (entry < times[row] && weights[row] > 0) {
      spells.push_back({times[row], events[row] == 1, entry, weights[row]});
    } else {
      ++never_at_risk;
    }
  }
  if (spells.empty()) throw InputError("{} has no row with a weight and time at risk", data.source);
  if (never_at_risk > 0) {
    results.warnings.push_back(
        fmt::format("rows left out for no weight or no time at risk: {}", never_at_risk));
  }
  return spells;
}

/// Time at risk over events. Weighted data get the sandwich error.
Interval constant_hazard_mean(const std::vector<Spell>& spells, bool weighted) {
  const auto at_risk = [](const Spell& spell) { return spell.time - std::max(0.0, spell.entry); };
  double exposure = 0;
  double events = 0;
  for (const Spell& spell : spells) {
    exposure += spell.weight * at_risk(spell);
    events += spell.event ? spell.weight : 0;
  }
  if (events == 0 || exposure == 0) return {};
  double squares = 0;
  for (const Spell& spell : spells) {
    squares += std::pow(spell.weight * (at_risk(spell) / exposure - spell.event / events), 2);
  }
  return log_normal_interval(exposure / events, std::sqrt(weighted ? squares : 1 / events));
}

/// The mean of the exponential curve that crosses the estimated one at `survival` (Jenness 2015).
Interval matched_mean(const KaplanMeier& curve, double survival) {
  const Interval time = curve.time_at(survival);
  const double hazard = -std::log(survival);
  return {time.estimate / hazard, missing, time.low / hazard, time.high / hazard};
}

Table curve_table(const KaplanMeier& curve) {
  Table table({"time", "at_risk", "events", "survival", "se", "low", "high"});
  for (const SurvivalStep& s : curve.steps()) {
    table.add_row({s.time, s.at_risk, s.events, s.survival, s.se, s.low, s.high});
  }
  return table;
}

}  // namespace

Results durations(const Table& data, const DurationOptions& named) {
  DurationOptions options = named;
  if (!(options.percentile > 0 && options.percentile < 100)) {
    throw InputError("the percentile is {}, but must lie between 0 and 100", options.percentile);
  }
  Results results{.kind = "survey durations", .title = "Durations"};
  const std::vector<Spell> spells = spells_of(data, options, results);
  const KaplanMeier curve(spells);
  double longest = 0;
  double events = 0;
  for (const Spell& spell : spells) {
    longest = std::max(longest, spell.time);
    events += spell.event ? 1 : 0;
  }
  const double horizon = options.horizon.value_or(longest);
  if (!(horizon >= 0 && horizon <= longest)) {
    throw InputError("the horizon is {}, but must be from 0 to the longest time, {}", horizon,
                     longest);
  }

  Table table = statistics_table();
  add_statistic(table, "n", {static_cast<double>(spells.size())});
  add_statistic(table, "events", {events});
  add_statistic(table, "median", curve.time_at(0.5));
  add_statistic(table, "restricted_mean", curve.restricted_mean(horizon));
  add_statistic(table, "horizon", {horizon});
  add_statistic(table, "mean_by_likelihood", constant_hazard_mean(spells, !options.weight.empty()));
  add_statistic(table, "mean_by_percentile", matched_mean(curve, options.percentile / 100));
  add_statistic(table, "percentile", {options.percentile});
  const double lowest = curve.survival_at(longest);
  if (lowest > std::min(0.5, options.percentile / 100)) {
    results.warnings.push_back(
        fmt::format("the curve falls only to {:.3g}%, so it has no median or percentile below that",
                    100 * lowest));
  }
  if (lowest == 0 && curve.time_at(0).estimate < longest) {
    results.warnings.push_back(fmt::format(
        "everyone at risk at time {} had an event, so the curve is 0 although others enter later; "
        "use mean_by_likelihood",
        curve.time_at(0).estimate));
  }
  results.tables["curve"] = curve_table(curve);
  results.tables["durations"] = std::move(table);
  results.facts["print"] = "durations";
  return results;
}

}  // namespace epitie::survey
