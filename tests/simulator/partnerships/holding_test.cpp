// Targets on schedules, and in a young population that grows.

#include "simulator/simulated.hpp"

namespace epitie {
namespace {

using test::Simulated;

const std::string without_hiv = "start_year = 2000\nyears = 14\nhiv.initial_prevalence = 0\n";
const std::string closed_people =
    without_hiv + "population = { size = 4000, male_share = 0.5, turnover = 'closed' }\n";
const std::string young_people = without_hiv +
                                 "population = { size = 5000, male_share = 0.5, country = "
                                 "'malawi', entry_age = 15, exit_age = 65 }\n";

/// A row of realised.csv, by year from 2000.
std::vector<double> realised_by_year(const Simulated& run, const std::string& key,
                                     const std::string& group = "all") {
  const Table table = run.conclusion().tables.at("realised");
  std::vector<double> values;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.column("key").text(row) == "network.main." + key &&
        table.column("group").text(row) == group) {
      values.push_back(table.numbers("realised")[row]);
    }
  }
  EXPECT_EQ(values.size(), 14U) << key;
  return values;
}

TEST(SlowHolding, LetsATargetFallAsFastAsTiesEndAndRiseAtOnce) {
  const Simulated run(closed_people +
                          "network.main = { duration = '1500 days', mean_degree = { years = [2000, "
                          "2003, 2008], values = [0.8, 0.2, 0.8] } }",
                      "", 8);
  for (std::size_t year = 1; year <= 14; ++year) {
    const double none_formed = 0.8 * std::exp(-(static_cast<double>(year) - 3) * 365 / 1500);
    const test::Moments degree = run.series("mean_degree", year);
    EXPECT_NEAR(degree.mean(), year > 3 && year <= 8 ? none_formed : 0.8, 0.003 + 5 * degree.se())
        << year;
  }
}

TEST(SlowHolding, MovesOneTargetWithoutDisturbingTheOthers) {
  const Simulated run(young_people + R"([network.main]
    duration = '3 years'
    hold = 'targets'
    mean_degree = 0.8
    max_degree = 3
    age_gap = { centre = 5, spread = 4 }
    concurrency = { female = 0.03, male = { years = [2000, 2003, 2011], values = [0.15, 0.03, 0.2] } })",
                      "", 6);
  for (const double degree : realised_by_year(run, "mean_degree")) EXPECT_NEAR(degree, 0.8, 0.01);
  for (const double spread : realised_by_year(run, "age_gap.spread")) EXPECT_NEAR(spread, 4, 0.05);
  const std::vector<double> men = realised_by_year(run, "concurrency", "male");
  EXPECT_NEAR(men[10], 0.03, 0.002);
  EXPECT_GT(std::ranges::min(men), 0.028);
  EXPECT_NEAR(men[12], 0.2, 0.004);
  EXPECT_LT(std::ranges::max(men), 0.204);
}

TEST(SlowHolding, MovesAMeanOverTiesThatAnotherConfines) {
  const Simulated run(young_people + R"([network.main]
    duration = '2 years'
    hold = 'targets'
    mean_degree = 0.7
    max_degree = 2
    age_gap = { centre = 3, spread = 5, mean = { years = [2000, 2002, 2008], values = [5, 1, 6] } })",
                      "", 3);
  const std::vector<double> gaps = realised_by_year(run, "age_gap.mean");
  EXPECT_NEAR(gaps[7], 1, 0.15);
  EXPECT_NEAR(gaps[13], 6, 0.15);
  for (const double spread : realised_by_year(run, "age_gap.spread")) EXPECT_NEAR(spread, 5, 0.15);
}

TEST(SlowHolding, GivesARateOfLongTiesFromTheYearThatItSays) {
  const Simulated run(young_people + R"([network.main]
    duration = '2 years'
    hold = 'targets'
    max_degree = 2
    partner_rate = { years = [2000, 2003, 2008], values = ['0.4 / year', '0.2 / year', '0.4 / year'] })",
                      "", 8);
  const std::vector<double> rates = realised_by_year(run, "partner_rate");
  for (std::size_t year = 0; year < rates.size(); ++year) {
    const double asked = year >= 3 && year < 8 ? 0.2 : 0.4;
    EXPECT_NEAR(rates[year], asked, 4 * asked / std::sqrt(8 * 2500 * asked)) << year;
  }
}

TEST(SlowHolding, GivesARateOfBriefTiesFromItsFirstDayAtAnyStep) {
  for (const char* rule : {"duration = '1 day'", "rule = 'contacts'"}) {
    const Simulated run(R"(
      start_year = 2020
      years = 3
      step = '100 days'
      population = { size = 4000, male_share = 0.5, turnover = 'closed' }
      infection = { risk_per_act = 0.5, initial_prevalence = 0.01 }
      [network.once]
      partner_rate = { years = [2020, 2022], values = ['4 / year', '0.4 / year'] }
      acts_at_start = 1
      condom_use = 0
    )" + std::string(rule),
                        "", 10);
    // The logistic curve: the log odds of infection rise by the rate times the risk.
    test::Moments rise;
    for (const auto& each : run.runs) {
      const auto log_odds = [&](std::size_t year) {
        const double share = each.series.at(year * run.setup->series_outcomes().size());
        return std::log(share / (1 - share));
      };
      rise.add(log_odds(3) - log_odds(2));
    }
    EXPECT_NEAR(rise.mean(), 0.2, 4 * rise.se()) << rule;
  }
}

TEST(Holding, RefusesAMoveToABoundAndNamesOnlyThatTarget) {
  const std::string message = test::refusal([] {
    return Simulated(closed_people,
                     "network.main = { duration = '1 year', mean_degree = 0.6, concurrency = { "
                     "years = [2000, 2005], values = [0.1, 0] } }");
  });
  EXPECT_THAT(message, test::mentions("2005", "network.main.concurrency = 0", "just short"));
  EXPECT_THAT(message, testing::Not(testing::HasSubstr("mean_degree")));
}

TEST(SlowDurations, HoldInAYoungPopulationThatGrows) {
  const std::string layer =
      "network.main = { mean_degree = 0.6, max_degree = 2, duration = '7 years' }";
  const double error = 4 * 2555 / std::sqrt(4 * 14 * 1500 / 7.0);  // of so many endings
  for (const char* hold : {"network.main.hold = 'targets'", ""}) {
    EXPECT_NEAR(Simulated(young_people + layer, hold, 4).statistic("duration"), 2555, error)
        << hold;
  }
  // The life table's rate, if it is insisted on, leaves room for more exits than there are.
  EXPECT_GT(Simulated(young_people + layer, "network.main.exit_rate = '0.025 / year'", 4)
                .statistic("duration"),
            2555 * 1.1);
}

TEST(SlowDurations, HoldInEachGroupThoughTheOldLeaveFaster) {
  const Simulated run(without_hiv + R"(
    population.size = 6000
    network.main = { mean_degree = 0.7, age_gap.spread = 2, duration = { '18-44' = '4 years', other = '3 years' } })",
                      "", 4);
  EXPECT_NEAR(run.statistic("duration.18-44"), 4 * 365, 0.04 * 4 * 365);
  EXPECT_NEAR(run.statistic("duration.other"), 3 * 365, 0.06 * 3 * 365);
}

}  // namespace
}  // namespace epitie
