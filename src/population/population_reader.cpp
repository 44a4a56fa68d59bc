#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/parameters/layers.hpp"
#include "core/text.hpp"
#include "population/age_reader.hpp"
#include "population/attribute_reader.hpp"
#include "population/countries.hpp"
#include "population/files/life_table_file.hpp"

namespace epitie {
namespace {

constexpr std::string_view released_model = "Jenness 2015, released model";
/// The built-in tables have a value for every fifth year.
constexpr double years_between_tables = 5;

void read_age_range(const ParameterReader& in, Population& population) {
  population.entry_age = in.number({.key = "entry_age",
                                    .fallback = 18,
                                    .range = {0, 100},
                                    .unit = "years",
                                    .help = "Age at which people enter",
                                    .source = "Jenness 2015"});
  population.exit_age = in.number({.key = "exit_age",
                                   .fallback = 55,
                                   .range = {1, 120},
                                   .unit = "years",
                                   .help = "Age at which survivors leave",
                                   .source = "Jenness 2015"});
  if (population.exit_age < population.entry_age + 1) {
    in.refuse(in.has("exit_age") ? "exit_age" : "entry_age",
              fmt::format("should leave a year or more from the entry age ({:g}) to the exit age "
                          "({:g})",
                          population.entry_age, population.exit_age));
  }
  population.vocabulary.everyone = {.age_from = population.entry_age,
                                    .age_below = population.exit_age};
  std::vector<double> starts =
      in.numbers({.key = "age_groups",
                  .range = {population.entry_age, population.exit_age, false, true},
                  .unit = "years",
                  .help = "Ages at which each level of the attribute age_group starts"});
  if (starts.empty()) return;
  if (starts.front() > population.entry_age) starts.insert(starts.begin(), population.entry_age);
  in.require(std::adjacent_find(starts.begin(), starts.end(), std::greater_equal()) == starts.end(),
             "age_groups", "should increase");
  population.vocabulary.age_groups = starts;
}

void read_mortality(const ParameterReader& in, const std::string& country, Population& population) {
  const std::optional<std::string> file = in.optional_file(
      {.key = "life_table",
       .help = "Death rates: a file with sex, age_start, mx, and optionally age_width, year_start "
               "and year_end. Otherwise the country's, or Ghana's for 2011 (ages 15 to 55)",
       .source = "WHO life table, as in Jenness 2015"});
  const bool remove_aids = in.flag(
      {.key = "remove_aids_deaths",
       .fallback = !file && !country.empty(),
       .help =
           "Cap death rates at their trend from 1980 to 2045, so that the simulated AIDS deaths "
           "are not counted twice. True by default for a country's table"});
  const std::optional<double> year = in.optional_number(
      {.key = "mortality_year", .help = "Use this year's death rates throughout the run"});
  const double scale = in.number({.key = "mortality_scale",
                                  .fallback = 1.0,
                                  .range = {0, 1000},
                                  .help = "Multiplies every death rate of the life table"});
  if (population.turnover == Population::Turnover::closed) return;
  const std::string path = file               ? *file
                           : !country.empty() ? country_life_table(country)
                                              : "builtin:data/ghana-who-2011.csv";
  population.life_table = read_life_table(in, path, scale, population);
  const auto [first, end] = population.life_table.years();
  if (year && (*year < first - years_between_tables || *year > end + years_between_tables)) {
    in.warn("mortality_year",
            fmt::format("is outside the life table's years, so the rates of {:g} are used; choose "
                        "a year within them",
                        std::clamp(*year, first, end)));
  }
  if (remove_aids) population.life_table.remove_hump(1980, 2045);
  if (year) population.life_table.freeze(*year);
  population.life_table.scale(scale);
}

void read_size(const ParameterReader& in, Population& population) {
  const std::size_t rows = population.rows[0].size() + population.rows[1].size();
  population.size =
      in.whole({.key = "size",
                .fallback = rows > 0 ? static_cast<int>(rows) : 10000,
                .range = {2, 1e9},
                .unit = "people",
                .help = "People at the start; by default, those in population.people"});
  population.max_size =
      in.optional_whole({.key = "max_size",
                         .range = {static_cast<double>(population.size), 2e9},
                         .unit = "people",
                         .help = "A run that grows past this stops; by default 100 times the size"})
          .value_or(std::clamp<std::int64_t>(100 * population.size, 100'000, 2'000'000'000));
}

void read_male_share(const ParameterReader& in, const InitialAges& ages, const std::string& country,
                     double start_year, Population& population) {
  const auto men = static_cast<double>(population.rows[1].size());
  const double rows = men + static_cast<double>(population.rows[0].size());
  std::optional<double> derived = ages.male_share;
  if (!derived && !country.empty() && !in.has("male_share")) {
    derived = male_share_of(country_ages(country, start_year), population);
  }
  Parameter parameter{.key = "male_share",
                      .fallback = rows > 0 ? men / rows : 0.451,
                      .range = probability,
                      .help =
                          "Share of men, at the start and among entrants. By default that of "
                          "population.people, or of population.ages, or of the country",
                      .source = "Jenness 2015"};
  // A derived share follows the ages and the year, so a stored scenario must not fix it.
  if (rows == 0 && derived) parameter.fallback.reset();
  population.male_share = in.optional_number(parameter).value_or(derived.value_or(0));
  if (ages.male_share && std::abs(*ages.male_share - population.male_share) > 0.005) {
    in.warn("ages", fmt::format("has {:.3g}% men, but the {:.3g}% of population.{} is used. Make "
                                "them agree, or make each sex's shares add up to 1",
                                100 * *ages.male_share, 100 * population.male_share,
                                in.has("male_share") ? "male_share" : "people"));
  }
  in.require(rows == 0 || ((men > 0 || population.male_share == 0) &&
                           (men < rows || population.male_share == 1)),
             "male_share", "asks for a sex that population.people does not have");
}

VaryingId read_entry_rate(const ParameterReader& in, const VaryingReader& varying,
                          const std::string& country, const Population& population) {
  const Parameter parameter{
      .key = "entry_rate",
      .fallback = "0.03 / year",
      .range = {0, 10},
      .help = "Entrants per person present; by default the country's, where one is given",
      .source = released_model};
  if (country.empty()) return varying.read(in, parameter, Dimension::per_time);
  const Schedule schedule = country_entry_rate(country, population.entry_age, population.exit_age);
  const Varying own{in.full_key(parameter.key),
                    {{"other", {}, schedule, schedule.at(varying.start_year)}}};
  if (!in.has(parameter.key)) return varying.values.add(own);
  return varying.read_over(in, parameter, Dimension::per_time, own);
}

/// What a scenario sets comes before the country's own, even if it was set for another place.
void check_inherited_people(const ParameterReader& in) {
  const Value scenario = in.scenario();
  const Value* country = scenario.find(in.full_key("country"));
  if (country == nullptr) return;
  std::vector<std::string> kept;
  for (const char* key : {"male_share", "entry_rate", "ages", "life_table"}) {
    const Value* value = scenario.find(in.full_key(key));
    if (!in.has(key) || value->last_layer >= country->last_layer) continue;
    // A user's own values may well be meant for every country that they sweep.
    if (country->last_layer < settings_layer || value->where().starts_with("builtin:")) {
      kept.push_back(in.full_key(key));
    }
  }
  if (kept.empty()) return;
  in.warn("country",
          fmt::format("does not give {}, which the scenario underneath sets. To take the "
                      "country's, set each to \"none\"; to keep one, set it again",
                      join(kept)));
}

void check_census_year(const ParameterReader& in, const std::string& country, double start_year,
                       const Population& population) {
  std::vector<std::string> taken;
  if (!in.has("ages") && !population.rows_have_ages) taken.emplace_back("population.ages");
  if (population.turnover == Population::Turnover::open && !in.has("entry_rate")) {
    taken.emplace_back("population.entry_rate");
  }
  if (!in.has("male_share") && !in.has("people")) taken.emplace_back("population.male_share");
  if (taken.empty()) return;
  const auto [first, last] = country_census_years(country);
  const double nearest = std::clamp(start_year, first, last);
  if (std::abs(nearest - start_year) <= years_between_tables) return;
  in.warn(
      "country",
      fmt::format("has its people only from {:g} to {:g}, so those of {:g} stand for start_year "
                  "= {:g}. Change start_year, or give {}",
                  first, last, nearest, start_year, join(taken)));
}

}  // namespace

Population read_population(const ParameterReader& in, VaryingValues& values, double start_year) {
  Population population;
  const VaryingReader varying{population.vocabulary, values, start_year};
  read_age_range(in, population);
  read_attributes(in, varying, population);
  read_size(in, population);
  const std::string turnover = in.choice(
      {.key = "turnover",
       .fallback = "open",
       .help = "open: entries at entry_rate. constant: whoever leaves is replaced. closed: nobody "
               "enters, ages or dies, except of AIDS"},
      {"open", "constant", "closed"});
  population.turnover = turnover == "open"       ? Population::Turnover::open
                        : turnover == "constant" ? Population::Turnover::constant
                                                 : Population::Turnover::closed;
  std::string country;
  if (in.has("country")) {
    country = in.choice({.key = "country",
                         .help = "Gives the share of men, initial ages and entry rate (by year to "
                                 "2020, and then as in 2020), and the life table (to 2050)",
                         .source = "UN World Population Prospects 2019 and 2024"},
                        country_names());
    if (in.cataloguing()) country.clear();
    in.require(start_year >= 1900 || in.has("mortality_year"), "country",
               "needs calendar time: set start_year, or population.mortality_year");
  }
  const InitialAges ages = read_initial_ages(in, population, country, start_year);
  read_male_share(in, ages, country, start_year, population);
  keep_ages_in_range(in, ages.bands, population);
  population.entry_rate = read_entry_rate(in, varying, country, population);
  if (!country.empty()) {
    check_inherited_people(in);
    check_census_year(in, country, start_year, population);
  }
  read_mortality(in, country, population);
  return population;
}

}  // namespace epitie
