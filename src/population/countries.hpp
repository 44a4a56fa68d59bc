#pragma once

#include <string>
#include <vector>

#include "population/population.hpp"

namespace epitie {

/// The countries whose tables from the UN's World Population Prospects are built in.
std::vector<std::string> country_names();

/// The path of a country's life table, which includes AIDS deaths.
std::string country_life_table(const std::string& country);

/// Each sex's thousands of people by age band, in the census year nearest to `year`.
std::array<std::vector<AgeShare>, 2> country_ages(const std::string& country, double year);

/// The years of a country's first and last census.
std::pair<double, double> country_census_years(const std::string& country);

/// People reaching `entry_age` each year, per person between the two ages.
Schedule country_entry_rate(const std::string& country, double entry_age, double exit_age);

/// The parts of the bands that lie between two ages.
std::vector<AgeShare> ages_between(const std::vector<AgeShare>& bands, double from, double below);

}  // namespace epitie
