#include <algorithm>

#include "models/simulator/notices/keys.hpp"

namespace epitie {
namespace {

/// These are read once, so a schedule gives them only its value of that moment.
std::optional<double> year_of_reading(const ReadKeys& keys, const std::string& key) {
  if (!key.ends_with(".initial_prevalence")) return std::nullopt;
  const std::string table = key.substr(0, key.rfind('.'));
  return keys.amount(table + ".seed_year").value_or(keys.plan.start_year);
}

void note_schedule(const ReadKeys& keys, const Varying& value,
                   const Varying::Statement& statement) {
  const std::vector<double>& years = statement.years;
  if (years.empty()) return;
  const double start = keys.plan.start_year;
  const std::string run =
      fmt::format("the run is from {:g} to {:.6g} (see start_year)", start, keys.end_year());
  const double last_step =
      start + keys.plan.step_time(keys.plan.steps_before(keys.plan.horizon) - 1);
  if (years.front() > last_step + 1e-9) {
    // A ramp with nothing under it still gives its first value, but none of its change.
    keys.ignore_statement(statement,
                          fmt::format("its schedule starts in {:g}, and {}", years.front(), run));
  } else if (const auto moment = year_of_reading(keys, value.key);
             moment && years.front() > *moment) {
    keys.ignore_statement(statement, fmt::format("it is read only once, in {:g}", *moment));
  } else if (years.back() < start && keys.has(statement.key)) {
    keys.in.warn(statement.key,
                 fmt::format("ends in {:g}, but {}, so its last value applies throughout",
                             years.back(), run));
  }
}

}  // namespace

void note_schedules_and_groups(const ReadKeys& keys) {
  const Population& population = *keys.plan.population;
  Group present = population.vocabulary.everyone;
  std::string absent =
      fmt::format("nobody is in that group: people are aged from {:g} to under {:g}",
                  population.entry_age, population.exit_age);
  if (population.male_share == 0 || population.male_share == 1) {
    present = present.within(Group::of_level(0, population.male_share == 1 ? 1 : 0));
    absent += population.male_share == 1 ? ", and all are men" : ", and all are women";
  }
  for (const Varying& value : keys.plan.values.all()) {
    for (const Varying::Statement& statement : value.statements) {
      if (!statement.group.overlaps(present)) keys.ignore_statement(statement, absent);
      if (!value.key.starts_with("population.attributes") && statement.group != Group{} &&
          !keys.plan.network_vocabulary.is_likely(statement.group)) {
        keys.ignore_statement(statement,
                              "the shares of population.attributes put nobody in that group");
      }
      note_schedule(keys, value, statement);
    }
  }
}

}  // namespace epitie
