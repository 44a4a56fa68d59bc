#include "simulator/programmes/realised.hpp"

#include "simulator/engine/request.hpp"
#include "simulator/engine/run/realised.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

using test::mentions;
using test::misses;
using test::realised_column;
using test::Simulated;
using test::small_epidemic;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

const std::string every_programme = R"(
  step = "1 month"
  population.attributes.risk.shares = { high = 0.3, low = 0.7 }
  population.entry_rate = { male = "0.05 / year", female = "0.02 / year" }
  circumcision = { coverage = 0.3, adults = { coverage = 1, uptake_rate = "0.1 / year" } }
  art = { rule = "infected", coverage = 0.3, surplus = "keep" }
  cascade.testing_rate = { "18-29" = "0.4 / year", other = "0.1 / year" }
  cascade.dropout_rate = "0.3 / year"
  cascade.suppression = 0.6
  prep.coverage = { high = 0.4, low = 0.1 }
  prep.adherence = 0.7
  prep.dropout_rate = { female = "2 / year", male = "0.5 / year" }
  prep.long_acting.coverage = 0.2
  coinfections.hsv2.preset = "hsv2"
  coinfections.hsv2.treatment = { suppression = 0.3, cure_rate = "0.05 / year" }
  commercial_sex = { client_rate = { high = "1 / year", other = "0.2 / year" }, suppressed = 0 }
  [network.casual]
  rule = "share"
  share = 0.2
  duration = "1 year"
)";

TEST(SlowRealised, HasEveryCoverageRateAndTargetByGroupAndYear) {
  const Results results = Simulated(small_epidemic, every_programme, 12).conclusion();
  EXPECT_THAT(misses(results), IsEmpty());
  struct Asked {
    const char *key, *group;
    double value;
  };
  for (const auto& [key, group, value] :
       std::initializer_list<Asked>{{"population.entry_rate", "male", 0.05},
                                    {"population.entry_rate", "female", 0.02},
                                    {"circumcision.coverage", "all", 0.3},
                                    {"circumcision.adults.uptake_rate", "all", 0.1},
                                    {"cascade.testing_rate", "18-29", 0.4},
                                    {"cascade.testing_rate", "other", 0.1},
                                    {"cascade.start_rate", "all", 4},
                                    {"cascade.dropout_rate", "all", 0.3},
                                    {"cascade.suppression", "all", 0.6},
                                    {"art.partial_adherence", "all", 0.5},
                                    {"prep.coverage", "high", 0.4},
                                    {"prep.coverage", "low", 0.1},
                                    {"prep.adherence", "all", 0.7},
                                    {"prep.dropout_rate", "female", 2},
                                    {"prep.dropout_rate", "male", 0.5},
                                    {"prep.long_acting.coverage", "all", 0.2},
                                    {"coinfections.hsv2.treatment.cure_rate", "all", 0.05},
                                    {"coinfections.hsv2.treatment.suppression", "all", 0.3},
                                    {"commercial_sex.client_rate", "high", 1},
                                    {"commercial_sex.client_rate", "other", 0.2},
                                    {"network.main.mean_degree", "all", 0.8},
                                    {"network.main.duration", "all", 500},
                                    {"network.casual.share", "all", 0.2}}) {
    SCOPED_TRACE(fmt::format("{} for {}", key, group));
    const test::Moments asked = realised_column(results, key, group, "asked", 2020, 2029);
    EXPECT_EQ(asked.count, 10);
    EXPECT_NEAR(asked.mean(), value, 1e-6 * value);
    // Exits and drift move the network by a few per cent.
    const double drift = std::string_view(key).starts_with("network") ? 0.06 : 0.005;
    const double se = realised_column(results, key, group, "se").mean();
    EXPECT_NEAR(realised_column(results, key, group).mean(), value, 3 * se + drift * value);
  }
}

TEST(SlowRealised, RaisesNoFalseAlarmFromSingleSmallRuns) {
  const Simulated small(small_epidemic, "population.size = 300\n" + every_programme, 150);
  for (const epitie::Run& run : small.runs) {
    EXPECT_THAT(misses(small.setup->conclude({&run, 1})), IsEmpty());
  }
}

TEST(SlowRealised, SaysThatTwoPrepsCannotAddUpToMoreThanEveryone) {
  const Results results =
      Simulated(
          small_epidemic,
          "prep = { coverage = 0.7, long_acting.coverage = { years = [2025], values = [0.6] } }")
          .conclusion();
  EXPECT_NEAR(realised_column(results, "prep.long_acting.coverage", "all").mean(), 0.3, 0.002);
  EXPECT_THAT(misses(results), ElementsAre(mentions("prep.long_acting.coverage was not reached",
                                                    "2025 to 2029", "add up to")));
}

TEST(SlowRealised, TakesACoverageWithAnUptakeRateAsACeiling) {
  const auto warnings = [](double coverage) {
    return misses(
        Simulated(small_epidemic,
                  fmt::format("prep = {{ coverage = {}, uptake_rate = '0.2 / year', dropout_rate = "
                              "'0.4 / year' }}",
                              coverage))
            .conclusion());
  };
  EXPECT_THAT(warnings(1), IsEmpty());
  EXPECT_THAT(warnings(0.25), IsEmpty());
  EXPECT_THAT(warnings(0.6), ElementsAre(mentions("prep.coverage", "prep.uptake_rate")));
}

TEST(SlowRealised, FindsTheFirstNetworkOnTarget) {
  const Simulated runs(R"(
    years = 6
    population = { size = 1500, turnover = "closed" }
    hiv.initial_prevalence = 0
    network.main = { pairs = "any", mean_degree = 0.3, concurrency = 0.1, duration = "1 year" })",
                       "", 60);
  const Results results = runs.conclusion();
  const double first =
      realised_column(results, "network.main.mean_degree", "all", "realised", 0, 0).mean();
  EXPECT_NEAR(first,
              (runs.series("mean_degree", 0).mean() + runs.series("mean_degree", 1).mean()) / 2,
              0.005);
  EXPECT_GT(first, 0.29);
  EXPECT_THAT(misses(results), testing::IsEmpty());
}

TEST(SlowRealised, SaysWhenAScheduledTargetIsMissedWithoutAdvisingToHoldIt) {
  const auto is_met_or_reported = [](const Results& results, const std::string& key, double year,
                                     double asked) {
    EXPECT_DOUBLE_EQ(realised_column(results, key, "all", "asked", year, year).mean(), asked);
    EXPECT_THAT(results.warnings, testing::Not(Contains(mentions("hold ="))));
    const double realised = realised_column(results, key, "all", "realised", year, year).mean();
    if (std::abs(realised / asked - 1) < 0.1) return;
    EXPECT_THAT(misses(results), Contains(mentions(key, "lag behind")));
  };
  is_met_or_reported(Simulated(small_epidemic, R"(
    years = 16
    hiv.initial_prevalence = 0
    [network.main]
    mean_degree = { years = [2020, 2023, 2028], values = [0.8, 0.2, 0.8] }
    duration = "1500 days"
    hold = "targets")")
                         .conclusion(),
                     "network.main.mean_degree", 2030, 0.8);
  is_met_or_reported(Simulated(R"(
    start_year = 2020
    years = 3
    population = { size = 4000, male_share = 0.5, turnover = "closed" }
    infection = { risk_per_act = 0.5, initial_prevalence = 0.01 }
    [network.once]
    partner_rate = { years = [2020, 2022], values = ["4 / year", "0.4 / year"] }
    duration = "1 day")",
                               "")
                         .conclusion(),
                     "network.once.partner_rate", 2022, 0.4);
}

TEST(SlowRealised, AsksWhatTheRunsAskedAndFindsAMissInSomeOfThem) {
  std::vector<epitie::Run> runs;
  for (const double coverage : {0.1, 0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.6, 0.6, 0.65, 0.65}) {
    runs.push_back(
        Simulated(small_epidemic,
                  fmt::format("years = 3\nprep = {{ coverage = 0.45, long_acting.coverage = {} }}",
                              coverage))
            .runs[0]);
  }
  const Results results = conclude_requests(runs, true);
  EXPECT_NEAR(realised_column(results, "prep.long_acting.coverage", "all", "asked").mean(), 0.3,
              1e-6);
  EXPECT_THAT(results.warnings, ElementsAre(mentions("long_acting", "samples that asked most")));
}

TEST(SlowRealised, CountsABurnInThatTrialsShareOnlyOnce) {
  const Results results =
      Simulated(small_epidemic,
                "circumcision.coverage = 0.5\ntrial = { burn_in_runs = 1, adherence = 0.6 }", 100)
          .conclusion();
  EXPECT_THAT(misses(results), IsEmpty());
  EXPECT_NEAR(realised_column(results, "trial.coverage", "all").mean(), 0.2, 0.003);
  EXPECT_NEAR(realised_column(results, "trial.adherence", "all").mean(), 0.6,
              4 * realised_column(results, "trial.adherence", "all", "se").mean());
}

/// Reaches only a half of the women whom it should.
class PoorVaccine : public Copyable<PoorVaccine> {
 public:
  explicit PoorVaccine(VaryingId coverage) : coverage_(coverage) {}
  void start(World& world) override {
    world.people.for_each([&](PersonId person) {
      const double chance =
          world.value_for(coverage_, person) / (world.people.male(person) ? 1 : 2);
      request_.draw(world, coverage_, person, random().chance(chance));
    });
  }
  void finish(World& world, Run& run) override {
    Request::Terms terms = Request::terms_for(world.values[coverage_], Request::Kind::share);
    terms.if_below = "Buy more";
    request_.finish(run, terms);
  }

 private:
  VaryingId coverage_;
  Request request_;
};

TEST(Realised, TakesInAModuleFromOutside) {
  const ModuleReader read = [](const ModuleInputs& inputs) -> ModulePlan {
    const VaryingId id = inputs.varying.read(inputs.in.section("vaccine"), {.key = "coverage"});
    return {.name = "vaccine", .make = [id] { return std::make_unique<PoorVaccine>(id); }};
  };
  const Results results =
      Simulated(small_epidemic, "vaccine.coverage = { female = 0.8, other = 0.5 }", 1,
                Plan::Purpose::epidemic, {read})
          .conclusion();
  EXPECT_THAT(misses(results),
              ElementsAre(mentions("vaccine.coverage was not reached for \"female\" in 2020: ",
                                   "0.8 was asked (see realised.csv). Buy more")));
}

std::vector<Notice> worker_notices(const std::string& text) {
  const Value scenario = parse_scenario(small_epidemic + text, {"test.toml", "."});
  const ParameterReader in(scenario);
  read_plan(in, Plan::Purpose::epidemic, {});
  std::vector<Notice> notices = in.notices();
  std::erase_if(notices,
                [](const Notice& each) { return !each.key.starts_with("commercial_sex"); });
  return notices;
}

TEST(SlowWorkers, AreSaidToBeBeyondProgrammesUntilTheirSuppressionIsGiven) {
  const std::string visits = "commercial_sex.client_rate = '2 / year'\n";
  const std::string art = "art.coverage = { years = [2025], values = [1.0] }\n";
  EXPECT_THAT(worker_notices(visits), IsEmpty());
  EXPECT_THAT(
      worker_notices(visits + art),
      ElementsAre(testing::Field(&Notice::message, mentions("art.coverage does not reach"))));
  EXPECT_THAT(worker_notices(visits + art + "commercial_sex.suppressed = 0"), IsEmpty());

  const auto infections = [&](double suppressed) {
    return Simulated(
               small_epidemic,
               fmt::format("{}years = 1\nnetwork.main.act_rate = '0 / day'\n"
                           "commercial_sex.hiv_prevalence = 1\ncommercial_sex.suppressed = {}",
                           visits, suppressed),
               40)
        .outcome("infections");
  };
  const test::Moments most = infections(0.75);
  EXPECT_NEAR(most.mean(), infections(0).mean() / 4, 4 * most.se());
}

}  // namespace
}  // namespace epitie
