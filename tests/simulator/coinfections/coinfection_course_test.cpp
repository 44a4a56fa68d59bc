#include <rapidcheck.h>

#include <numeric>

#include "io/tables/table_reader.hpp"
#include "simulator/coinfections/coinfections.hpp"
#include "simulator/engine/peer.hpp"
#include "simulator/scenario_run.hpp"
#include "support/moments.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

const std::string in_steps = "coinfections.timing = \"steps\"";
const std::string malaria_alone = "years = 10\ncoinfections.malaria.preset = \"malaria\"";

TEST(CoinfectionStages, LastTheirMeanDurationInEitherTiming) {
  for (const double step : {0.0, 1 / 12.0}) {
    CoinfectionSpec spec;
    spec.stages.push_back({.duration = 0.25, .next = {{2}}});
    spec.stages.push_back({.duration = 0.5, .fixed = true, .next = {{0}}});
    const CoinfectionCourse course(spec, step, 0);
    Moments first;
    for (std::uint64_t person = 0; person < 40'000; ++person) {
      KeyedRandom luck = KeyedRandom(1).with(person);
      CoinfectionCase ill;
      course.enter(ill, 1, 0, luck);
      const double ended = ill.until;
      first.add(ended);
      course.advance(ill, luck);
      ASSERT_NEAR(ill.until - ended, 0.5, 1e-6);
      course.advance(ill, luck);
      ASSERT_EQ(ill.stage, CoinfectionSpec::susceptible);
    }
    EXPECT_NEAR(first.mean(), 0.25, 4 * first.se());
    EXPECT_NEAR(first.sd(), 0.25 * std::sqrt(1 - step / 0.25), 0.007);  // exponential or geometric
  }
}

TEST(CoinfectionStages, EndInTheFutureAndJustBeforeTheEndOfAStep) {
  EXPECT_TRUE(rc::check([](std::uint64_t key, bool fixed, bool bitten) {
    const double step = *rc::gen::inRange(1, 366) / 365.0;
    const double now = *rc::gen::inRange(0, 100'000) / 1000.0;
    CoinfectionSpec spec{.from_bites = true, .inoculations = {0, 3, 0}};
    spec.stages.push_back(
        {.duration = *rc::gen::inRange(1, 5000) / 1000.0, .fixed = fixed, .next = {{0}}});
    KeyedRandom luck(key);
    CoinfectionCase ill;
    CoinfectionCourse(spec, step, 1990.5).enter(ill, bitten ? 1 : 0, now, luck);
    const double steps = (ill.until + before_step_end) / step;
    RC_ASSERT(ill.until > now);
    RC_ASSERT(std::abs(steps - std::round(steps)) < 1e-6);
  }));
}

TEST(CoinfectionStages, BranchAndRecurAsTheirMarkovChainDoes) {
  const std::string chain = R"(
    years = 12
    [coinfections.x]
    initial_prevalence = 1
    stages.first = { duration = "1 year", distribution = "fixed", next = { quiet = 0.7, susceptible = 0.3 } }
    stages.quiet = { duration = "9 months", next = "flare" }
    stages.flare = { duration = "3 months", next = "quiet" })";
  for (const std::string& timing : {std::string(), in_steps}) {
    const NamedRun run(layered_plan({lone_people, "population.size = 5000", chain, timing}));
    EXPECT_NEAR(run["x_prevalence"], 0.7, share_tolerance(0.7, 5000));
    EXPECT_NEAR(run["x_stage_flare"], 0.7 / 4, share_tolerance(0.175, 5000));
  }
}

TEST(CoinfectionStages, OfManyYearsEndOnTime) {
  const std::string stage = R"(
    years = 32
    population.size = 50
    coinfections.x.initial_prevalence = 1
    coinfections.x.stages.a = { duration = "30 years", distribution = "fixed", next = "susceptible" })";
  const NamedRun run(layered_plan({lone_people, stage, in_steps}));
  EXPECT_EQ(run.series.at("x_prevalence")[29], 1);
  EXPECT_EQ(run.series.at("x_prevalence")[30], 0);
}

/// Prevalence at each year's end, from the chain on (infections so far, infected or not). With one
/// part to a month these are the paper's probabilities; with many, its rates.
std::vector<double> exact_malaria(int years, int parts) {
  std::vector<double> well(100);
  std::vector<double> ill(100);
  well[0] = 1;
  std::vector<double> yearly{0};
  for (int tick = 0; tick < years * 12 * parts; ++tick) {
    const double bites = (tick / parts % 12 < 6 ? 1.2 : 0.6) * 0.026 * 365 / 12;
    const double infection = parts == 1 ? 1 - std::exp(-bites) : bites / parts;
    for (int j = 98; j >= 0; --j) {
      const double infected = well[j] * infection / (1 + j * j / 200.0);
      const double recovered = ill[j] * 0.5 / parts * std::max(0.5, 1 / (1 + j * j / 400.0));
      ill[j + 1] += infected;
      ill[j] -= recovered;
      well[j] += recovered - infected;
    }
    if ((tick + 1) % (12 * parts) == 0) yearly.push_back(std::reduce(ill.begin(), ill.end()));
  }
  return yearly;
}

TEST(Bites, GiveTheExactPrevalenceWithSeasonsAndImmunity) {
  for (const bool stepwise : {true, false}) {
    const NamedRun run(layered_plan({lone_people, malaria_alone, stepwise ? in_steps : ""}));
    const std::vector<double> exact = exact_malaria(10, stepwise ? 1 : 100);
    for (std::size_t year = 0; year <= 10; ++year) {
      EXPECT_NEAR(run.series.at("malaria_prevalence")[year], exact[year],
                  share_tolerance(exact[year], 20'000))
          << "year " << year << (stepwise ? " in steps" : "");
    }
  }
}

TEST(Bites, TakeTheSameCourseHoweverOftenItIsAskedFor) {
  const std::string hiv = "population.size = 1000\nhiv.initial_prevalence = 0.5";
  const auto prevalence = [&](const std::string& cofactor) {
    return NamedRun(layered_plan({lone_people, lasting_couples, malaria_alone, hiv, cofactor}))
        .series.at("malaria_prevalence");
  };
  EXPECT_EQ(prevalence(""), prevalence("cofactors.malaria.infectiousness = 50"));
}

TEST(CoinfectionSpread, FollowsTheInfectedPartnersRiskAndActs) {
  const std::string infection = R"(
    years = 1
    acts = { set_by = "infected-partner", rate = { male = "3 / year", female = "8 / year" } }
    coinfections.x.initial_prevalence = { male = 1, female = 0 }
    coinfections.x.stages.a = { risk_from_male = 0.4, risk_from_female = 0.1 })";
  const std::string from_women = "coinfections.x.initial_prevalence = { male = 0, female = 1 }";
  const auto share = [&](const char* sex, const std::string& timing, const std::string& more) {
    return NamedRun(layered_plan({lone_people, lasting_couples, infection, timing,
                                  more}))[std::string("x_prevalence_") + sex];
  };
  const double tolerance = share_tolerance(0.5, 10'000);
  EXPECT_NEAR(share("female", "", ""), 1 - std::exp(-3 * 0.4), tolerance);
  EXPECT_NEAR(share("male", "", from_women), 1 - std::exp(-8 * 0.1), tolerance);
  EXPECT_NEAR(share("female", in_steps, ""), 1 - std::pow(0.6, 3), tolerance);
  EXPECT_NEAR(share("male", in_steps, from_women), 1 - std::pow(0.9, 8), tolerance);
}

TEST(CoinfectionTreatment, CuresAtItsRateFromItsYearInItsGroup) {
  const std::string treated = R"(
    start_year = 2000
    [coinfections.x]
    initial_prevalence = 1
    stages.a.risk_per_act = 0
    treatment.cure_rate = { female = { years = [2001], values = ["0.5 / year"] }, male = "0.1 / year" })";
  for (const std::string& timing : {std::string(), in_steps}) {
    const NamedRun run(layered_plan({lone_people, treated, timing}));
    EXPECT_EQ(run.series.at("x_prevalence_female")[1], 1);
    EXPECT_NEAR(run["x_prevalence_female"], std::exp(-0.5), share_tolerance(0.6, 10'000));
    EXPECT_NEAR(run["x_prevalence_male"], std::exp(-0.2), share_tolerance(0.8, 10'000));
  }
}

TEST(SlowCoinfection, WithRecoveryMatchesEpiModelsSis) {
  const std::string sis = R"(
    years = 10
    step = "7 days"
    population = { size = 1000, turnover = "closed" }
    hiv.initial_prevalence = 0
    network.main = { pairs = "any", mean_degree = 0.8, concurrency = 0.1, duration = "50 weeks", act_rate = "2 / week", condom_use = 0 }
    coinfections.x.stages.a = { duration = "100 weeks", next = "susceptible", risk_per_act = 0.2 })";
  const Table theirs = read_table(test_data("statnet/epidemics.csv"));
  for (const std::string& timing : {std::string(), in_steps}) {
    const Plan plan = layered_plan({sis, timing});
    std::map<int, Moments> ours{{50, {}}, {100, {}}, {250, {}}, {500, {}}};
    for (std::uint64_t replicate = 1; replicate <= 60; ++replicate) {
      Simulation simulation(plan, 1, replicate);
      World& world = simulation.world();
      Peer<Coinfections> state;
      for (auto& [step, prevalence] : ours) {
        simulation.run_steps(step - 1, {});  // their step 1 is the start
        double infected = 0;
        world.people.for_each(
            [&](PersonId one) { infected += state.in(world).stage(world, 0, one); });
        prevalence.add(infected / 1000);
      }
    }
    int compared = 0;
    for (std::size_t row = 0; row < theirs.rows(); ++row) {
      const std::string quantity = theirs.column("quantity").text(row);
      if (theirs.column("type").text(row) != "SIS" || !quantity.starts_with("prev_")) continue;
      const Moments& seen = ours.at(std::stoi(quantity.substr(5)));
      RecordProperty(quantity + (timing.empty() ? "" : "_steps"), std::to_string(seen.mean()));
      EXPECT_NEAR(seen.mean(), theirs.numbers("mean")[row],
                  4 * std::hypot(seen.se(), theirs.numbers("se")[row]))
          << quantity << " " << timing;
      ++compared;
    }
    EXPECT_EQ(compared, 4);
  }
}

std::string coinfection_refusal(const std::string& keys) {
  return refusal([&] { layered_plan({lone_people, keys}); });
}

TEST(CoinfectionKeys, RefuseAStageThatLeadsNowhere) {
  EXPECT_THAT(coinfection_refusal(R"(coinfections.x.stages.a = { duration = "1 year" })"),
              mentions("test.toml:1", "coinfections.x.stages.a", "leads nowhere", "susceptible"));
  EXPECT_THAT(
      coinfection_refusal(R"(coinfections.x.stages.a = { duration = "1 year", next = "b" })"),
      mentions("coinfections.x.stages.a.next", "leads nowhere", "only susceptible, a"));
  EXPECT_THAT(coinfection_refusal(R"(coinfections.x.stages.a = { next = "a" })"),
              mentions("stages.a.duration", "is required"));
  EXPECT_THAT(
      coinfection_refusal(R"(coinfections.x.stages.a = { duration = "1 year", next.a = 0.5 })"),
      mentions("next", "add up to 1"));
  EXPECT_THAT(coinfection_refusal(
                  R"(coinfections.x = { preset = "hsv2", stages.cronic.risk_per_act = 0.1 })"),
              mentions("stages.cronic", "never reached"));
}

TEST(CoinfectionKeys, RefuseAnUnknownInfection) {
  const std::string declared = "coinfections.hsv2.preset = \"hsv2\"\n";
  EXPECT_THAT(coinfection_refusal(declared + "cofactors.hsv.susceptibility = 3"),
              mentions("test.toml:2", "cofactors.hsv", "unknown infection", "declares hsv2"));
  EXPECT_THAT(coinfection_refusal("cofactors.hsv2.susceptibility = 3"), mentions("declares none"));
  EXPECT_THAT(coinfection_refusal(declared + "commercial_sex.infections.y.prevalence = 0.1"),
              mentions("commercial_sex.infections.y", "unknown infection"));
  EXPECT_THAT(coinfection_refusal("coinfections.commercial_sex.preset = \"hsv2\""),
              mentions("choose another"));
  EXPECT_THAT(coinfection_refusal("coinfections.x.preset = \"flu\""), mentions("flu", "syphilis"));
  EXPECT_THAT(coinfection_refusal("coinfections.x.initial_prevalence = 0.1"),
              mentions("coinfections.x.stages", "preset"));
}

}  // namespace
}  // namespace epitie::test
