#include "population/countries.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/files.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie {
namespace {

using Census = std::array<std::vector<AgeShare>, 2>;

std::map<double, Census> read_censuses(const std::string& country) {
  const Table table = read_table_with({}, "builtin:data/population/" + country + ".csv");
  const std::vector<double>& years = table.numbers("year");
  const std::vector<double>& ages = table.numbers("age_start");
  const std::vector<double>& women = table.numbers("women");
  const std::vector<double>& men = table.numbers("men");
  constexpr double band_width = 5;
  std::map<double, Census> censuses;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    censuses[years[row]][0].push_back({ages[row], ages[row] + band_width, women[row]});
    censuses[years[row]][1].push_back({ages[row], ages[row] + band_width, men[row]});
  }
  return censuses;
}

double people_between(const Census& census, double from, double below) {
  double total = 0;
  for (const std::vector<AgeShare>& bands : census) {
    for (const AgeShare& band : ages_between(bands, from, below)) total += band.share;
  }
  return total;
}

}  // namespace

std::vector<std::string> country_names() {
  std::vector<std::string> names;
  constexpr std::string_view folder = "data/population/";
  for (const auto& [path, content] : builtin_files()) {
    if (path.starts_with(folder)) {
      names.emplace_back(path.substr(folder.size(), path.rfind('.') - folder.size()));
    }
  }
  return names;
}

std::string country_life_table(const std::string& country) {
  return "builtin:data/mortality/" + country + ".csv";
}

std::vector<AgeShare> ages_between(const std::vector<AgeShare>& bands, double from, double below) {
  std::vector<AgeShare> inside;
  for (const AgeShare& band : bands) {
    const double low = std::max(band.from, from);
    const double high = std::min(band.below, below);
    if (low < high)
      inside.push_back({low, high, band.share * (high - low) / (band.below - band.from)});
  }
  return inside;
}

Census country_ages(const std::string& country, double year) {
  const std::map<double, Census> censuses = read_censuses(country);
  return std::min_element(censuses.begin(), censuses.end(),
                          [&](const auto& a, const auto& b) {
                            return std::abs(a.first - year) < std::abs(b.first - year);
                          })
      ->second;
}

std::pair<double, double> country_census_years(const std::string& country) {
  const std::map<double, Census> censuses = read_censuses(country);
  return {censuses.begin()->first, censuses.rbegin()->first};
}

Schedule country_entry_rate(const std::string& country, double entry_age, double exit_age) {
  Schedule schedule{.ramp = true};
  for (const auto& [year, census] : read_censuses(country)) {
    // The cohort at the entry age is read from five years of age around it.
    const double from = std::max(entry_age - 2.5, 0.0);
    schedule.years.push_back(year);
    schedule.values.push_back(people_between(census, from, from + 5) / 5 /
                              people_between(census, entry_age, exit_age));
  }
  schedule.before = schedule.values.front();
  return schedule;
}

}  // namespace epitie
