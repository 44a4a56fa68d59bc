// What a module from outside does to people, and how the built-in ones follow.

#include "simulator/programmes/care.hpp"
#include "simulator/programmes/circumcision.hpp"
#include "simulator/programmes/prep.hpp"
#include "simulator/scenario_run.hpp"
#include "support/moments.hpp"

namespace epitie {
namespace {

constexpr std::size_t risk_category = 1;

const std::string half_at_risk = R"(
  population.size = 2000
  population.attributes.risk.shares = { high = 0.5, low = 0.5 }
)";

/// A run that is stopped after its first step, for the test to act as a module would.
struct Paused {
  explicit Paused(const std::string& changes, const std::vector<ModuleReader>& extra = {})
      : plan(test::layered_plan({test::lone_people, half_at_risk, changes}, extra)) {
    simulation.run_steps(1, {});
  }
  void step() { simulation.run_steps(++steps, {}); }
  bool is_high(PersonId person) const {
    return plan.population->vocabulary.categories[risk_category]
               .levels[level_of(world.traits(person).levels, risk_category)] == "high";
  }
  std::size_t other_level(PersonId person) const {
    return 1 - level_of(world.traits(person).levels, risk_category);
  }
  /// The share with the flag, among those at high risk and then among the others.
  std::array<double, 2> shares_with(Flag flag) const {
    std::array<test::Moments, 2> shares;
    world.people.for_each([&](PersonId person) {
      shares[is_high(person) ? 0 : 1].add(world.has(person, flag) ? 1 : 0);
    });
    return {shares[0].mean(), shares[1].mean()};
  }

  Plan plan;
  Simulation simulation{plan, 1, 1};
  World& world = simulation.world();
  std::size_t steps = 1;
};

TEST(ANewLevel, EndsPrepAtOnceWhereItIsNotEligibleAndStartsItWhereItIs) {
  Paused run("prep = { coverage = 1, eligible = 'high' }");
  ASSERT_THAT(run.shares_with(on_prep_flag), testing::ElementsAre(1, 0));
  run.world.people.for_each([&](PersonId person) {
    run.world.set_level(person, risk_category, run.other_level(person));
  });
  EXPECT_EQ(run.world.counts().with(on_prep_flag), 0);
  EXPECT_EQ(run.world.tally(oral_prep_users_tally), 0);
  run.step();
  EXPECT_THAT(run.shares_with(on_prep_flag), testing::ElementsAre(1, 0));
}

TEST(ANewLevel, BringsTheCoverageOfTheNewGroup) {
  for (const auto& [programme, flag] :
       {std::pair{"hiv.initial_prevalence = 1\nart = { rule = 'infected', coverage.high = 1 }",
                  on_art_flag},
        {"population.male_share = 1\ncircumcision.adults.coverage.high = 1", circumcised_flag}}) {
    Paused run(programme);
    ASSERT_THAT(run.shares_with(flag), testing::ElementsAre(1, 0)) << programme;
    // As a module of release 0.1.0 does it.
    run.world.people.for_each([&](PersonId person) {
      run.world.people.set_level(person, risk_category, run.other_level(person));
      run.world.reclassify(person);
    });
    run.step();
    EXPECT_THAT(run.shares_with(flag), testing::ElementsAre(1, 1)) << programme;
  }
}

TEST(ANewLevel, IsRefusedWhereTheRunCouldNotFollowIt) {
  Paused run(R"(
    population.attributes.income.shares = { 1 = 0.5, 2 = 0.5 }
    network.casual = { duration = '1 year', mean_degree.coefficient = -9, covariate.income.coefficient = 0.1 })");
  const Vocabulary& vocabulary = run.plan.population->vocabulary;
  const std::size_t risk = vocabulary.find_category("risk").value_or(0);
  EXPECT_NO_THROW(run.world.set_level(0, risk, 1));
  EXPECT_THROW(run.world.set_level(0, risk, 2), std::invalid_argument);
  EXPECT_THROW(run.world.set_level(0, 0, 1), std::invalid_argument);
  EXPECT_THROW(run.world.set_level(0, vocabulary.find_category("income").value_or(risk), 1),
               std::invalid_argument);
}

TEST(AModuleThatFollowsOneFlag, HearsOfItAndOfNewLevels) {
  struct Follower : Copyable<Follower> {
    Interests interests() const override { return {.flags_followed = on_prep_flag}; }
    void changed(World& /*world*/, const Change& change) override { heard.push_back(change); }
    std::vector<Change> heard;
  };
  Paused run("");
  const auto& follower = static_cast<Follower&>(
      run.world.install(run.plan.modules.size(), "follower", std::make_unique<Follower>()));
  run.world.set(0, on_prep_flag, true);
  run.world.set_level(0, risk_category, run.other_level(0));
  run.world.set(0, on_prep_flag, false);
  ASSERT_EQ(follower.heard.size(), 3);
  EXPECT_TRUE(follower.heard[0].gained(on_prep_flag));
  EXPECT_TRUE(follower.heard[1].has_new_level());
  EXPECT_TRUE(follower.heard[2].lost(on_prep_flag));
}

TEST(ACampaign, CountsTheMenWhomAnotherModuleCircumcised) {
  Paused run(R"(
    population.male_share = 1
    circumcision.adults.coverage = { years = [0, 0.1], values = [0.1, 0.5] })");
  for (PersonId person = 0; run.world.counts().with(circumcised_flag) < 800; ++person) {
    circumcise(run.world, person);
  }
  run.simulation.run_steps(6, {});
  EXPECT_EQ(run.world.counts().with(circumcised_flag), 1000);
  EXPECT_EQ(run.world.tally(adult_circumcisions_tally), 400);
}

TEST(AFlag, OfAModulesOwnIsCountedAndOutlastsRecoveryUnlessItIsOfTheInfection) {
  const Flag vaccinated("vaccinated");
  const Flag isolating("isolating", Flag::Kind::of_infection);
  Paused run("hiv = 'none'\ninfection = { risk_per_act = 0, initial_prevalence = 1 }");
  run.world.set(0, vaccinated | isolating, true);
  EXPECT_EQ(run.world.counts().with(Flag("vaccinated"), run.world.people.male(0)), 1);
  run.world.recover(0);
  EXPECT_EQ(run.world.flags(0), Flags(vaccinated));
  EXPECT_EQ(run.world.counts().with(isolating), 0);
  run.world.remove(0, Exit::death);
  EXPECT_EQ(run.world.counts().with(vaccinated), 0);
  EXPECT_THROW(Flag("isolating"), std::logic_error);
  EXPECT_THROW(run.world.set(1, Flag::infected(), false), std::invalid_argument);
}

TEST(AnInfection, IsCreditedToCofactorsOnlyIfTheyHadAPartInIt) {
  Paused run(R"(
    coinfections.hsv2 = { preset = 'hsv2', initial_prevalence = 1 }
    cofactors.hsv2 = { susceptibility = 4, when = 'infected' })");
  run.world.infect(Infection::from({.target = 0, .route = Route::outside}));
  run.world.hiv_factor(nobody, 1);  // as a module of release 0.1.0 does it
  run.world.infect({.target = 1});
  run.world.infect({.target = 2});
  const std::vector<Outcome> names = Recorder::outcomes(run.plan);
  const auto column = std::ranges::find(names, "attributable_hsv2", &Outcome::name) - names.begin();
  EXPECT_DOUBLE_EQ(run.simulation.finish({}).outcomes.at(column), 2 * (1 - 1.0 / 4) / 3);
}

TEST(Circumcision, IsAmongTheFactorsOfTheSexualRoutesAlone) {
  Paused run("population.male_share = 1\ncircumcision = { coverage = 1, efficacy = 0.6 }");
  EXPECT_DOUBLE_EQ(run.world.exposure_factor({0, 1, Route::tie}), 0.4);
  EXPECT_DOUBLE_EQ(run.world.exposure_factor({0, nobody, Route::outside}), 0.4);
  EXPECT_EQ(run.world.exposure_factor({0, 1, Route::other}), 1);
  EXPECT_EQ(run.world.hiv_factor(nobody, 0), 1);  // as in release 0.1.0
}

TEST(AnImpossibleChange, DoesNothingOrIsRefused) {
  Paused run("population.male_share = 0\ncascade.testing_rate = '1 / year'");
  World& world = run.world;
  diagnose(world, 0);
  stop_art(world, 0);
  world.recover(0);
  EXPECT_EQ(world.flags(0), Flags());
  EXPECT_THROW(start_art(world, 0, 1), std::invalid_argument);
  EXPECT_THROW(world.set(0, diagnosed_flag, true), std::invalid_argument);
  world.infect({.target = 0});
  world.infect({.target = 0});
  EXPECT_EQ(world.infections(), 1);
  EXPECT_THROW(world.set(0, on_art_flag, true), std::invalid_argument);
  EXPECT_THROW(circumcise(world, 1), std::invalid_argument);
}

TEST(ACure, TakesPeopleOutOfCareAndMakesThemEligibleForPrep) {
  for (const char* course :
       {"hiv.time_to_aids.scale = '1 year'", "hiv = { course = 'cd4', time_to_aids = 'none' }"}) {
    Paused run(std::string(course) + R"(
      art = { rule = 'infected', coverage = 0.5 }
      cascade.testing_rate = '1 / year'
      prep.coverage = 1)");
    run.world.people.for_each([&](PersonId person) { run.world.infect({.target = person}); });
    run.step();
    ASSERT_GE(run.world.counts().with(on_art_flag), 1000);
    run.world.people.for_each([&](PersonId person) { run.world.recover(person); });
    const auto people = static_cast<double>(run.world.people.size());
    run.simulation.finish({});
    EXPECT_EQ(run.world.counts().with(diagnosed_flag), 0) << course;
    EXPECT_EQ(run.world.counts().with(on_prep_flag), people) << course;
  }
}

TEST(ClearingThePrepFlag, EndsProtectionAndCosts) {
  Paused run("prep.coverage = 1");
  ASSERT_DOUBLE_EQ(run.world.exposure_factor({0, 1}), 0.2);
  run.world.set(0, on_prep_flag, false);
  EXPECT_EQ(run.world.exposure_factor({0, 1}), 1);
  EXPECT_EQ(run.world.tally(oral_prep_users_tally), 1999);
}

/// It has no `entered`, and its one hook is private.
class Surgeries : public Copyable<Surgeries> {
  void changed(World& world, const Change& change) override {
    world.tally(Tally("surgeries")) += change.gained(circumcised_flag) ? 1 : 0;
  }
};

TEST(AModuleWithNoHookForEntries, StillHearsWhatIsDoneToEntrants) {
  Paused run("circumcision.coverage = 1", {[](const ModuleInputs& /*inputs*/) {
               return ModulePlan{.name = "surgeries",
                                 .make = [] { return std::make_unique<Surgeries>(); }};
             }});
  run.world.admit({.traits = {.levels = 1, .age = 20}});
  EXPECT_EQ(run.world.tally(Tally("surgeries")), 1);
}

TEST(Modules, HearOfEventsByPhaseWhateverTheirListing) {
  const auto in_phase = [](const char* name, ModulePlan::Phase phase) -> ModuleReader {
    return [=](const ModuleInputs& /*inputs*/) { return ModulePlan{.name = name, .phase = phase}; };
  };
  const Paused run("", {in_phase("last", ModulePlan::Phase::rest),
                        in_phase("own course", ModulePlan::Phase::course),
                        in_phase("births", ModulePlan::Phase::people)});
  const auto place = [&](const char* name) {
    return std::ranges::find(run.plan.modules, name, &ModulePlan::name) - run.plan.modules.begin();
  };
  const std::array order{place("turnover"), place("births"),     place("share of main"),
                         place("course"),   place("own course"), place("transmission"),
                         place("last")};
  EXPECT_TRUE(std::ranges::is_sorted(order));
  EXPECT_LT(order.back(), std::ssize(run.plan.modules));
}

}  // namespace
}  // namespace epitie
