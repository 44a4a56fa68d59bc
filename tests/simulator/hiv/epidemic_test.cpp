#include "io/tables/table_reader.hpp"
#include "simulator/simulated.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::Simulated;

const std::string built_in_ghana = "extends = 'ghana'";

TEST(SlowGhana, PrevalenceAgreesWithAnIndependentImplementation) {
  struct Cell {
    double concurrency, circumcision, percent_at_1124_days, percent_at_975_days;
    int runs;
  };
  for (const Cell& cell : {Cell{0.5, 0.9, 0.3, 0.8, 12},
                           {0.5, 0.1, 1.6, 4.1, 20},
                           {1, 0.9, 2.5, 4.8, 30},
                           {1, 0.1, 12.1, 21.8, 10},
                           {1.5, 0.9, 8.3, 15.3, 10},
                           {1.5, 0.1, 30.4, 41.8, 4}}) {
    for (const auto& [days, percent] :
         {std::pair{1124, cell.percent_at_1124_days}, {975, cell.percent_at_975_days}}) {
      const test::Moments ours =
          Simulated(built_in_ghana,
                    fmt::format("circumcision.coverage = {}\nnetwork.main = {{ concurrency_scale = "
                                "{}, duration = '{} days' }}",
                                cell.circumcision, cell.concurrency, days),
                    cell.runs)
              .outcome("prevalence");
      EXPECT_NEAR(100 * ours.mean(), percent, std::max(0.15 * percent, 0.5) + 2 * 100 * ours.se())
          << cell.concurrency << " " << cell.circumcision << " " << days;
    }
  }
}

TEST(SlowSteps, OfADayAWeekAndAFortnightGiveTheSamePrevalence) {
  const auto prevalence = [](const char* step) {
    return Simulated(test::quick_epidemic, fmt::format("step = '{}'", step), 120)
        .outcome("prevalence");
  };
  const test::Moments weekly = prevalence("7 days");
  for (const char* step : {"1 day", "14 days"}) {
    const test::Moments other = prevalence(step);
    EXPECT_NEAR(other.mean(), weekly.mean(), test::tolerance(other, weekly)) << step;
  }
}

TEST(SlowSimpleInfections, AgreeWithEpiModel) {
  const Table expected = read_table(test::test_data("statnet/epidemics.csv"));
  // A year stands for 50 of EpiModel's steps, so that the series falls on its marks.
  const std::string network = R"(
    years = 10
    population = { size = 1000, turnover = 'closed' }
    infection.initial_prevalence = 0.05
    network.main = { pairs = 'any', ties = 400, concurrency = 0.1, duration = '1 year', condom_use = 0 })";
  const std::map<std::string, std::string> kinds{
      {"SI", "infection.risk_per_act = 0.05\nnetwork.main.act_rate = '50 / year'"},
      {"SIS",
       "infection = { risk_per_act = 0.2, recovery_rate = '0.5 / year' }\nnetwork.main.act_rate = "
       "'100 / year'"}};
  int compared = 0;
  for (const auto& [kind, keys] : kinds) {
    const Simulated ours(network, keys, 100);
    for (std::size_t row = 0; row < expected.rows(); ++row) {
      const std::string quantity = expected.column("quantity").text(row);
      if (expected.column("type").text(row) != kind || !quantity.starts_with("prev_")) continue;
      const test::Moments prevalence =
          ours.series("prevalence", std::stoul(quantity.substr(5)) / 50);
      // EpiModel's whole steps delay each link of a chain, which is worth a few percent.
      const double theirs = expected.numbers("mean")[row];
      EXPECT_NEAR(prevalence.mean(), theirs,
                  0.04 * theirs + 3 * std::hypot(prevalence.se(), expected.numbers("se")[row]))
          << kind << " " << quantity;
      ++compared;
    }
  }
  EXPECT_EQ(compared, 8);
}

const std::string lasting_couples = R"(
  years = 1
  population = { size = 4000, male_share = 0.5, turnover = 'closed' }
  infection = { initial_prevalence = { male = 1, female = 0 }, risk_per_act = 0.01 }
  network.main = { mean_degree.coefficient = -5, max_degree = 1, duration = '1000 years', act_rate = '100 / year', condom_use = 0.5 })";

TEST(Transmission, InLastingCouplesFollowsTheExactHazard) {
  const Simulated run(lasting_couples, "", 5);
  const double expected =
      run.outcome("mean_degree").mean() * (1 - std::exp(-100 * 0.01 * (1 - 0.5 * 0.78)));
  EXPECT_NEAR(run.series("prevalence_female", 1).mean(), expected, 4 * std::sqrt(0.25 / 10'000));
}

TEST(Transmission, FullDilutionGivesEachManOneBudgetOfActs) {
  // Each man has up to 3 wives, and with full dilution infects them at one total rate.
  const Simulated run(lasting_couples,
                      "population.male_share = 0.2\nacts.dilution = 1\nnetwork.main = { "
                      "mean_degree.coefficient = -2, "
                      "max_degree = { male = 3, female = 1 }, condom_use = 0 }",
                      5);
  const double wives = run.outcome("mean_degree").mean() * 2000;
  ASSERT_GT(wives, 0.98 * 2400);
  EXPECT_NEAR(run.outcome("infections").mean(), wives * (1 - std::exp(-1.0 / 3)),
              4 * std::sqrt(wives * 0.21 / 5));
}

TEST(Transmission, TiesShorterThanAStepStillGetTheirActs) {
  // Each woman meets 20 men a year, for one act or for a day at one act a day.
  for (const auto& [keys, risk] : {std::pair{"acts_at_start = 1, act_rate = '0 / day'", 0.01},
                                   {"act_rate = '1 / day'", 0.01 / 1.01}}) {
    const Simulated run(lasting_couples,
                        fmt::format("network.main = {{ mean_degree = 'none', max_degree = 'none', "
                                    "partner_rate = '20 / year', "
                                    "duration = '1 day', condom_use = 0, {} }}",
                                    keys),
                        5);
    EXPECT_NEAR(run.series("prevalence_female", 1).mean(), 1 - std::exp(-20 * risk),
                4 * std::sqrt(0.15 / 10'000))
        << keys;
  }
}

TEST(Demography, GrowsAtTheEntryRateLessTheExitRate) {
  const Simulated run(test::quick_epidemic,
                      "years = 1\nhiv.initial_prevalence = 0\n[population]\nentry_rate = '0.5 / "
                      "year'\nmortality_scale = 0\nages = { 18-24 = 1 }",
                      30);
  const test::Moments size = run.series("population", 1);
  EXPECT_NEAR(size.mean(), 1500 * std::exp(0.5), 4 * size.se() + 6);  // entries lag by half a step
}

TEST(Demography, EntriesRarerThanStepsKeepTheirRateAcrossStepsAndPauses) {
  const Simulated run(test::quick_epidemic, R"(
    years = 3
    step = "1 month"
    hiv.initial_prevalence = 0
    [population]
    size = 10
    entry_rate = { years = [0, 1, 2], values = ["0.5 / year", "0 / year", "0.5 / year"] }
    mortality_scale = 0
    ages = { 18-24 = 1 })",
                      600);
  EXPECT_EQ(run.series("population", 2).mean(), run.series("population", 1).mean());
  // Each step's rate is set by the people present at its start.
  const test::Moments size = run.series("population", 3);
  EXPECT_NEAR(size.mean(), 10 * std::pow(1 + 0.5 / 12, 24), 4 * size.se());
}

TEST(Demography, AConstantPopulationKeepsItsSize) {
  const Simulated run(test::quick_epidemic, "population.turnover = 'constant'");
  EXPECT_GT(run.outcome("deaths").mean(), 100);
  EXPECT_EQ(run.series("population", 30).mean(), 1500);
}

TEST(Seeding, InALaterYearLeavesNoInfectionBefore) {
  const Simulated run(test::quick_epidemic, "start_year = 1970\nhiv.seed_year = 1980");
  EXPECT_EQ(run.series("prevalence", 9).mean(), 0);
  EXPECT_NEAR(run.series("prevalence", 10).mean(), 0.2, 0.001);
}

TEST(BadInput, IsRefusedByKey) {
  const auto refusal_of = [](const std::string& changes) {
    return test::refusal([&] { return Simulated(test::quick_epidemic, changes); });
  };
  using test::mentions;
  EXPECT_THAT(refusal_of("circumcision.coverge = 0.5"),
              mentions("circumcision.coverge", "did you mean \"circumcision.coverage\""));
  EXPECT_THAT(refusal_of("art.coverage = 1.5"),
              mentions("changes.toml:1", "art.coverage = 1.5", "from 0 to 1"));
  EXPECT_THAT(refusal_of("network.main.duration = 975"),
              mentions("network.main.duration = 975", "unit"));
  EXPECT_THAT(refusal_of("network.main.duration = '20 years'"),
              mentions("network.main.duration", "6124 days"));
  EXPECT_THAT(refusal_of("population.size = 1000000000"), mentions("population.size", "GB"));
  EXPECT_THAT(refusal_of("population = { entry_rate = '2 / year', max_size = 5000 }"),
              mentions("grew", "population.entry_rate"));
  EXPECT_THAT(refusal_of("trial.eligible = 'female 60-70'"),
              mentions("trial.eligible", "nobody eligible"));
  EXPECT_THAT(refusal_of("years = 1\nhiv.initial_prevalence = 1\n[population]\nturnover = "
                         "'closed'\n[trial]\nburn_in_runs = 1"),
              mentions("trial.eligible", "nobody is eligible"));
}

}  // namespace
}  // namespace epitie
