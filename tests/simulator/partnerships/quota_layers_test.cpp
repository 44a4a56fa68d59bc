#include "simulator/scenario_run.hpp"
#include "support/moments.hpp"

namespace epitie::test {
namespace {

/// Everyone has an allowance of 2, and 60% are married.
const std::string two_each = R"(
  years = 10
  population.size = 4000
  outcomes.partners = true
  network.main.share = 0.6
  [network.casual]
  rule = "allowance"
  duration = "6 months"
  allowance = { minimum = 2, female = { shape = 1, scale = 0.01 }, male = { shape = 1, scale = 0.01 } })";

double casual_months(const std::string& ending) {
  const Plan plan = layered_plan({lone_people, two_each, "years = 40", ending});
  const Run run = Simulation(plan, 1, 1).finish({});
  return NetworkRecorder::conclude(plan, {&run, 1}).tables.at("network").numbers("mean").at(1) /
         (365 / 12.0);
}

TEST(QuotaLayers, FillTheMarriedShareAndTheCasualTarget) {
  const Plan plan =
      layered_plan({lone_people, two_each, "network.casual.allowance.window = \"simultaneous\""});
  Simulation simulation(plan, 1, 1);
  for (const std::size_t steps : {1, 17, 60}) {
    simulation.run_steps(steps, {});
    EXPECT_EQ(simulation.world().network.ties(0), 1200);
    EXPECT_EQ(simulation.world().network.ties(1), std::lround((8000 - 2400) / 2.0 * 7 / 18));
  }
}

TEST(QuotaLayers, CountContactsAgainstTheAllowanceAsTheyDoBriefTies) {
  const auto casual_ties = [](const std::string& rule) {
    const Plan plan =
        layered_plan({lone_people, two_each,
                      "population.size = 1000\noutcomes.partners = "
                      "false\nnetwork.casual.allowance.window = 'rolling-year'",
                      "[network.once]\npartner_rate = '3 / year'\nacts_at_start = 1\n" + rule});
    Moments ties;
    for (std::uint64_t replicate = 1; replicate <= 6; ++replicate) {
      Simulation simulation(plan, 1, replicate);
      simulation.run_steps(36, {});
      ties.add(static_cast<double>(simulation.world().network.ties(1)));
    }
    return ties;
  };
  const Moments brief = casual_ties("duration = '1 day'");
  const Moments contacts = casual_ties("rule = 'contacts'");
  EXPECT_NEAR(contacts.mean(), brief.mean(), 4 * std::hypot(brief.se(), contacts.se()));
  EXPECT_LT(brief.mean(), 0.9 * (2000 - 600) / 2 * 7 / 18);  // the target, if allowances sufficed
}

TEST(QuotaLayers, KeepAYearsPartnersWithinTheAllowance) {
  const auto most_partners = [](const std::string& window) {
    const NamedRun run(
        layered_plan({lone_people, two_each, "network.casual.allowance.window = \"" + window + "\"",
                      "network.main.needs_allowance = true"}));
    const Table& table = run.run.details.at("partners");
    double most = 0;
    for (std::size_t row = 0; table.column("period").text(row) == "year"; ++row) {
      most = std::max(most, table.numbers("partners")[row]);
    }
    return most;
  };
  EXPECT_EQ(most_partners("calendar-year"), 2);
  EXPECT_EQ(most_partners("rolling-year"), 2);
  EXPECT_GT(most_partners("simultaneous"), 2);
}

TEST(QuotaLayers, EndTiesAfterTheirDuration) {
  // Some 50,000 ties give a standard error of 0.03 months; those still going add as much again.
  EXPECT_NEAR(casual_months(""), 6, 0.15);
  // Counted at the end of each step, by when a tie that ends within it is missed.
  EXPECT_NEAR(casual_months("network.casual.ending = \"continuous\""), 1 / std::expm1(1 / 6.0),
              0.15);
  double cumulative = 0;
  for (int month = 0; month < 50; ++month) cumulative += std::exp(-month * (month + 1) / 12.0);
  EXPECT_NEAR(casual_months("network.casual.ending = \"cumulative\""), cumulative, 0.1);
}

TEST(QuotaLayers, PickPeopleByTheDensityAtTheirAge) {
  const NamedRun run(layered_plan({lone_people, R"(
    years = 0.1
    population = { size = 200000, entry_age = 20, exit_age = 40 }
    network.main = { share = 0.04, ages.female = { shape = 1, scale = 10 } }
    hiv = { initial_prevalence = 0.04, seed_ages = { shape = 1, scale = 10 } }
    acts.rate = "0 / year"
    outcomes.age_bands = 10)"}));
  const Table& ages = run.run.details.at("ages");
  const auto log_ratio = [&](const char* column, std::size_t row) {
    const std::vector<double>& shares = ages.numbers(column);
    return std::log(std::log1p(-shares[row]) / std::log1p(-shares[row + 1]));
  };
  const double tolerance = 4 * std::sqrt(1 / 2900.0 + 1 / 1100.0);
  EXPECT_NEAR(log_ratio("tied_main", 0), 1, tolerance);
  EXPECT_NEAR(log_ratio("tied_main", 2), 0, tolerance);  // men have no weights
  EXPECT_NEAR(log_ratio("prevalence", 0), 1, tolerance);
  EXPECT_NEAR(run["prevalence"], 0.04, 1e-9);
}

TEST(SlowQuotaLayers, WorkBesideAFittedLayerAndWithinTheirConstraints) {
  const Plan plan = layered_plan({R"(extends = "ghana"
    years = 10
    population.size = 1000
    [network.casual]
    rule = "allowance"
    eligible = "18-29"
    max_degree = 1
    duration = "3 months"
    allowance = { female = { shape = 4, scale = 1 }, male = { shape = 4, scale = 1 } })"});
  Simulation simulation(plan, 1, 1);
  simulation.run_steps(500, {});
  const World& world = simulation.world();
  EXPECT_GT(world.network.ties(1), 50);
  world.people.for_each([&](PersonId person) {
    EXPECT_LE(world.network.degree(person, 1), world.traits(person).age < 30 ? 1 : 0);
  });
}

TEST(QuotaLayers, RefuseKeysThatCannotApply) {
  const auto refused = [](const std::string& keys) {
    return refusal([&] { layered_plan({lone_people, keys}); });
  };
  EXPECT_THAT(refused("network.main.mean_degree = 1"), mentions("network.main.mean_degree"));
  EXPECT_THAT(refused("network.main.pairs = \"any\""), mentions("pairs", "man-woman"));
  EXPECT_THAT(refused("network.main.serosorting = 0.5"), mentions("serosorting", "random-graph"));
  EXPECT_THAT(refused("network.main.needs_allowance = true"), mentions("needs a layer"));
  EXPECT_THAT(refused("population.inherit.allowance = true"), mentions("turnover", "constant"));
}

TEST(Replacements, InheritWhatTheScenarioSays) {
  const Plan plan = layered_plan({lone_people, R"(
    years = 40
    circumcision.coverage = 0.5
    [population]
    size = 1000
    turnover = "constant"
    attributes.risk.shares = { high = 0.3, low = 0.7 }
    inherit = { attributes = true, circumcision = true })"});
  Simulation simulation(plan, 1, 1);
  const World& world = simulation.world();
  const auto census = [&] {
    std::map<std::pair<Levels, bool>, int> heads;
    world.people.for_each([&](PersonId person) {
      ++heads[{world.traits(person).levels, bool{world.health(person).circumcised}}];
    });
    return heads;
  };
  const auto before = census();
  simulation.run_steps(480, {});
  EXPECT_EQ(census(), before);
  world.people.for_each([&](PersonId person) { EXPECT_GT(world.people.serial(person), 1000); });
}

TEST(Replacements, WhoInheritAllowancesKeepTheCasualTargetSteady) {
  const auto targets = [](const std::string& inherit) {
    const Plan plan = layered_plan({lone_people, two_each, inherit, R"(
      years = 40
      population = { size = 1000, turnover = "constant" }
      network.casual.allowance = { window = "simultaneous", male.scale = 3, female.scale = 3 })"});
    Simulation simulation(plan, 1, 1);
    const std::size_t first = simulation.world().network.ties(1);
    std::size_t last = 0;
    // Exits only lower the count within a step, so its highest value is the target.
    for (std::size_t step = 460; step <= 480; ++step) {
      simulation.run_steps(step, {});
      last = std::max(last, simulation.world().network.ties(1));
    }
    return std::pair{first, last};
  };
  const auto [first, last] = targets("population.inherit.allowance = true");
  EXPECT_EQ(first, last);
  EXPECT_NE(targets("").second, first);
}

}  // namespace
}  // namespace epitie::test
