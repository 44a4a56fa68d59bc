#include "population/life_table.hpp"

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "core/text.hpp"
#include "io/tables/table_reader.hpp"
#include "population/countries.hpp"
#include "support/errors.hpp"
#include "support/moments.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

constexpr double past_all_ages = 200;

LifeTable table_of_country(const std::string& name) {
  std::string country = lower(name);
  std::replace(country.begin(), country.end(), ' ', '-');
  return {read_table(country_life_table(country)), 0, past_all_ages};
}

TEST(LifeTables, GiveTheIndependentLifeExpectancies) {
  const Table expected = read_table(test::test_data("demography/life_expectancy_expected.csv"));
  ASSERT_GT(expected.rows(), 50U);
  Random random(1, 1, "lives");
  for (std::size_t row = 0; row < expected.rows(); row += 5) {
    LifeTable table = table_of_country(expected.column("country").text(row));
    table.freeze(expected.numbers("year_start")[row]);
    const bool male = expected.column("sex").text(row) == "M";
    const double years = expected.numbers("e0_piecewise_exp")[row];
    EXPECT_NEAR(table.expected_years(male, 0, 0, past_all_ages), years, 1e-4);
    test::Moments lives;
    for (int i = 0; i < 20'000; ++i)
      lives.add(table.years_to_live(male, 0, 0, past_all_ages, random.exponential()));
    EXPECT_NEAR(lives.mean(), years, 4 * lives.se());
  }
}

TEST(LifeTables, FollowAPersonAcrossPeriods) {
  const test::Scratch folder;
  const LifeTable table(
      read_table(folder.write("t.csv",
                              "sex,year_start,age_start,mx\nF,2000,0,0.1\nM,2000,0,0\n"
                              "F,2010,0,0.5\nM,2010,0,0\n")),
      18, 55);
  // Four years at 0.1 use 0.4 of the draw, and the other 0.6 lasts 1.2 years at 0.5.
  EXPECT_NEAR(table.years_to_live(false, 20, 2006, 55, 1), 5.2, 1e-12);
  EXPECT_EQ(table.years_to_live(true, 20, 2006, 55, 1), 35);
}

TEST(ExitRates, FollowTheMortalityOfTheSexesInTheGroup) {
  const test::Scratch folder;
  const Table rates = read_table(folder.write("t.csv", "sex,age_start,mx\nF,0,0\nM,0,0.1\n"));
  const Population population{
      .male_share = 0.25, .entry_age = 20, .exit_age = 50, .life_table = {rates, 20, 50}};
  const double stay_of_men = -std::expm1(-3) / 0.1;
  EXPECT_NEAR(population.exit_rate(Group::of_level(0, 0), 0).per_year, 1.0 / 30, 1e-12);
  EXPECT_NEAR(population.exit_rate(Group::of_level(0, 1), 0).per_year, 1 / stay_of_men, 1e-12);
  EXPECT_NEAR(population.exit_rate({}, 0).per_year, 1 / (0.75 * 30 + 0.25 * stay_of_men), 1e-12);
}

TEST(LifeTables, GapsAreRefused) {
  const test::Scratch folder;
  const auto refusal_of = [&](const std::string& rows) {
    const std::string path =
        folder.write("t.csv", "sex,year_start,year_end,age_start,age_width,mx\n" + rows);
    return test::refusal([&] { return LifeTable(read_table(path), 18, 55); });
  };
  const std::string men = "M,2000,2005,15,40,0.01\n";
  EXPECT_THAT(refusal_of(men + "F,2000,2005,15,10,0.01\nF,2000,2005,30,25,0.01\n"),
              test::mentions("gap", "women", "from age 25 to 30"));
  EXPECT_THAT(refusal_of(men), test::mentions("gap", "women", "from age 18 to 55"));
  EXPECT_THAT(
      refusal_of(men + "F,2000,2005,15,40,0.01\nF,2010,2015,15,40,0.01\nM,2010,2015,15,40,0.01\n"),
      test::mentions("gap", "years 2005 to 2010"));
}

TEST(LifeTables, LetNobodyDieWhoseDrawIsAboveTheMostHazard) {
  LifeTable table = table_of_country("Zimbabwe");
  for (const bool male : {false, true}) {
    const double most = table.most_hazard(male, 17.5, 52);
    for (int year = 1940; year < 2060; ++year) {
      EXPECT_EQ(table.years_to_live(male, 17.5, year, 52, most * (1 + 1e-12)), 52 - 17.5) << year;
    }
  }
  table.freeze(2000);
  EXPECT_NEAR(table.years_to_live(true, 17.5, 2000, 90, table.most_hazard(true, 17.5, 52)),
              52 - 17.5, 1e-9);
}

TEST(LifeTables, RemovingAidsDeathsFlattensTheHumpAndLeavesTheEnds) {
  const LifeTable with_aids = table_of_country("Zimbabwe");
  LifeTable without = with_aids;
  without.remove_hump(1980, 2045);
  EXPECT_GT(with_aids.rate(false, 32, 2002), 2 * with_aids.rate(false, 32, 1982));
  EXPECT_LE(without.rate(false, 32, 2002),
            std::max(with_aids.rate(false, 32, 1982), with_aids.rate(false, 32, 2047)));
  EXPECT_EQ(without.rate(false, 32, 1982), with_aids.rate(false, 32, 1982));
}

}  // namespace
}  // namespace epitie
