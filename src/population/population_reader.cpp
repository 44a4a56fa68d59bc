#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/tables/table_reader.hpp"
#include "population/attribute_reader.hpp"
#include "population/countries.hpp"

namespace epitie {
namespace {

using AgesBySex = std::array<std::vector<AgeShare>, 2>;

constexpr std::string_view released_model = "Jenness 2015, released model";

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

void add_age_share(AgesBySex& ages, std::optional<bool> male, AgeShare band) {
  if (!male) band.share /= 2;
  if (male != true) ages[0].push_back(band);
  if (male != false) ages[1].push_back(band);
}

AgesBySex read_age_table(const Table& table) {
  const std::vector<double>& from = table.numbers("age_start");
  const std::vector<double>& below = table.numbers("age_end");
  const std::vector<double>& shares = table.numbers("share");
  const Column* sex = table.find("sex");
  AgesBySex ages;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!(from[row] < below[row] && shares[row] >= 0)) {
      throw InputError("{}: age_end should be above age_start, and share at least 0",
                       table.where(row));
    }
    add_age_share(ages, sex ? std::optional(reads_as_male(table, *sex, row)) : std::nullopt,
                  {from[row], below[row], shares[row]});
  }
  return ages;
}

AgesBySex read_ages(const ParameterReader& in, const Population& population,
                    const std::string& country, double start_year) {
  const std::optional<Value> given = in.structured(
      {.key = "ages",
       .help =
           "Initial ages: shares by group, such as { \"female 15-19\" = 0.1, ... }, or a file "
           "with age_start, age_end, share and optionally sex. Otherwise the country's, or even"},
      ParameterType::table);
  if (!given && !country.empty()) return country_ages(country, start_year);
  if (given && !given->entries())
    return read_age_table(read_table_with(in.table_reader(), in.resolve("ages", *given)));
  AgesBySex ages;
  if (!given) {
    add_age_share(ages, std::nullopt, {population.entry_age, population.exit_age, 1});
    return ages;
  }
  for (const auto& [label, share] : *given->entries()) {
    const std::string key = subkey("ages", label);
    const Group group = Vocabulary().group(in, key, label);
    if (std::isinf(group.age_from)) in.refuse(key, "should name an age band, such as 15-19");
    add_age_share(
        ages, group.mask != 0 ? std::optional(group.levels == 1) : std::nullopt,
        {group.age_from, std::isinf(group.age_below) ? population.exit_age : group.age_below,
         in.convert(key, share, Dimension::none, non_negative)});
  }
  return ages;
}

void keep_ages_in_range(const ParameterReader& in, const AgesBySex& ages, Population& population) {
  for (const std::size_t sex : {0, 1}) {
    std::vector<AgeShare>& bands = population.ages[sex];
    bands = ages_between(ages[sex], population.entry_age, population.exit_age);
    std::sort(bands.begin(), bands.end(),
              [](const auto& a, const auto& b) { return a.from < b.from; });
    double total = 0;
    for (const AgeShare& band : bands) total += band.share;
    for (AgeShare& band : bands) band.share /= total;
    in.require(
        total > 0 || population.male_share == (sex == 0 ? 1 : 0), "ages",
        fmt::format("has no {} between the entry and exit ages", sex == 0 ? "women" : "men"));
  }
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
  population.life_table = LifeTable(read_table_with(in.table_reader(), path), population.entry_age,
                                    population.exit_age);
  if (remove_aids) population.life_table.remove_hump(1980, 2045);
  if (year) population.life_table.freeze(*year);
  population.life_table.scale(scale);
}

void read_size_and_sexes(const ParameterReader& in, Population& population) {
  const auto men = static_cast<double>(population.rows[1].size());
  const double rows = men + static_cast<double>(population.rows[0].size());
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
  population.male_share = in.number({.key = "male_share",
                                     .fallback = rows > 0 ? men / rows : 0.451,
                                     .range = probability,
                                     .help = "Share of men, at the start and among entrants",
                                     .source = "Jenness 2015"});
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
  if (country.empty() || in.has(parameter.key)) {
    return varying.read(in, parameter, Dimension::per_time);
  }
  const Schedule schedule = country_entry_rate(country, population.entry_age, population.exit_age);
  return varying.values.add(
      {in.full_key(parameter.key), {{"other", {}, schedule, schedule.at(varying.start_year)}}});
}

}  // namespace

Population read_population(const ParameterReader& in, VaryingValues& values, double start_year) {
  Population population;
  const VaryingReader varying{population.vocabulary, values, start_year};
  read_age_range(in, population);
  read_attributes(in, varying, population);
  read_size_and_sexes(in, population);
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
                         .help = "Gives the life table, initial ages and entry rate, by year",
                         .source = "UN World Population Prospects 2019 and 2024"},
                        country_names());
    if (in.cataloguing()) country.clear();
    in.require(start_year >= 1900 || in.has("mortality_year"), "country",
               "needs calendar time: set start_year, or population.mortality_year");
  }
  population.entry_rate = read_entry_rate(in, varying, country, population);
  keep_ages_in_range(in, read_ages(in, population, country, start_year), population);
  read_mortality(in, country, population);
  return population;
}

}  // namespace epitie
