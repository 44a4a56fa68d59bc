#include "models/simulator/time_reader.hpp"

#include <cmath>

#include "core/parameters/layers.hpp"
#include "models/simulator/about.hpp"

namespace epitie {
namespace {

constexpr double longest_run = 10'000;
constexpr double default_window_weeks = 100;

double read_length(const ParameterReader& in, double start_year) {
  Parameter years{.key = "years",
                  .fallback = 100,
                  .range = {0, longest_run, true},
                  .unit = "years",
                  .help = "Length of the run, or of the burn-in before a trial"};
  if (!in.cataloguing() && in.has("end_year")) years.fallback.reset();
  const std::optional<double> length = in.optional_number(years);
  const std::optional<std::int64_t> last = in.optional_whole(
      {.key = "end_year",
       .range = {0, longest_run},
       .help = "In place of years: the last calendar year of the run or burn-in, which is "
               "included. With 2030 the run ends on 31 December 2030"});
  if (!last) return length.value_or(1);
  const double implied = static_cast<double>(*last + 1) - start_year;
  if (implied <= 0) {
    in.refuse("end_year", fmt::format("should not be before start_year ({:g})", start_year));
  }
  in.require(in.has("start_year") || *last < 1000, "end_year",
             "is a calendar year, so it needs start_year");
  in.require(!length || std::abs(*length - implied) < 1e-9, "end_year",
             fmt::format("is included in the run, which makes {:g} years from {:g}, but years = "
                         "{:g}; give only one of them",
                         implied, start_year, length.value_or(0)));
  return implied;
}

void check_window(const ParameterReader& in, const Plan& plan) {
  constexpr double rounding = 1e-5;
  const double window = plan.window.years;
  const double trial = plan.horizon - plan.years;
  // The network alone is steady, so a window that nobody chose misleads nobody.
  if (plan.purpose == Plan::Purpose::diagnosis &&
      std::abs(plan.window.days() - 7 * default_window_weeks) < rounding) {
    return;
  }
  if (trial > 0 && window > trial + rounding) {
    in.warn("window", fmt::format("is longer than the trial ({} against {}), so the community's "
                                  "prevalence and incidence take in the burn-in; shorten it",
                                  spell_duration(window), spell_duration(trial)));
  } else if (window > plan.horizon + rounding) {
    in.warn("window",
            fmt::format("is longer than the run ({} against {}), so prevalence, incidence and the "
                        "network's outcomes are means over the whole run, not values at its end. "
                        "Shorten it; series.csv has their course, by outcomes.series_step",
                        spell_duration(window), spell_duration(plan.horizon)));
  } else if (const double used = plan.horizon - plan.window_start();
             window < plan.step.years - rounding && used > window + rounding) {
    in.warn("window", fmt::format("is shorter than a step, so outcomes are means over the last {}; "
                                  "lengthen it, or shorten `step`",
                                  spell_duration(used)));
  }
}

}  // namespace

void read_time(const ParameterReader& in, Plan& plan) {
  plan.start_year = in.number({.key = "start_year",
                               .fallback = 0,
                               .range = {0, 3000},
                               .help = "Calendar year at whose start the run begins"});
  plan.horizon = plan.years = read_length(in, plan.start_year);
  plan.step = in.duration({.key = "step",
                           .fallback = "7 days",
                           .range = {0.1 / days_per_year, 1},
                           .help = "How often schedules are read. Ties, infections, exits, uptake "
                                   "and dropping out happen in continuous time"});
  const ParameterReader outcomes = in.section("outcomes");
  plan.window = outcomes.duration({.key = "window",
                                   .fallback = fmt::format("{} weeks", default_window_weeks),
                                   .range = positive,
                                   .help = "Outcomes are means over this last stretch",
                                   .source = "Jenness 2015"});
  plan.series_step = outcomes.optional_duration(
      {.key = "series_step",
       .range = {0.1 / days_per_year, 1},
       .help = "Time between the rows of series.csv. By default a year; a week in a run of under "
               "a year, and a day in one of under 10 weeks, unless a study varies `years`"});
  // The samples of a study are pooled row by row, so they need the same rows.
  const Value* length = plan.scenario.child("years");
  if (!plan.series_step && length != nullptr && length->last_layer == study_layer) {
    plan.series_step = Duration{1};
  }
}

void check_periods(const ParameterReader& in, const Plan& plan) {
  constexpr double most_rows = 100'000;
  const ParameterReader outcomes = in.section("outcomes");
  check_window(outcomes, plan);
  outcomes.require(!plan.series_step || plan.horizon / plan.series_step->years <= most_rows,
                   "series_step",
                   fmt::format("gives a series of over {} times; lengthen it", most_rows));
}

}  // namespace epitie
