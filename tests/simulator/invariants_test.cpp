// Random small scenarios, with every feature and at the extremes.

#include "simulator/invariants.hpp"

#include "simulator/listener.hpp"
#include "simulator/random_scenario.hpp"
#include "simulator/simulated.hpp"

namespace epitie {
namespace {

using test::Parts;
using test::Simulated;

/// What happened in some run, to show that the scenarios reach what they are meant to.
using Reached = std::set<std::string>;

Simulated simulated_from(const Parts& parts, const std::vector<ModuleReader>& extra = {}) {
  Value scenario;
  for (const std::string& part : parts) scenario.merge(parse_scenario(part, {"part.toml", "."}));
  std::string text;
  for (const auto& [key, value] : *scenario.entries()) text += key + " = " + value.to_toml() + "\n";
  RC_LOG() << text;
  return {text, "", 0, Plan::Purpose::epidemic, extra};
}

void note_state(const Plan& plan, const World& world, Reached& reached) {
  const Totals& totals = world.totals;
  const auto people = static_cast<double>(world.people.size());
  const double treated = totals.on_art[0] + totals.on_art[1];
  for (const auto& [what, happened] : std::initializer_list<std::pair<const char*, bool>>{
           {"two people", people == 2},
           {"women only", people > 0 && world.people.men() == 0},
           {"men only", people > 0 && world.people.men() == world.people.size()},
           {"no ties", people > 0 && world.network.ties(0) == 0},
           {"everyone infected", people > 0 && totals.infected[0] + totals.infected[1] == people},
           {"nobody left", people == 0},
           {"a second layer", world.network.layers() > 1 && world.network.ties(1) > 0},
           {"a quota", !plan.network.layers[0].forms_ties && world.network.ties(0) > 0},
           {"held targets",
            !std::ranges::equal(world.network.coefficients(), plan.fit->coefficients)},
           {"ART", treated > 0},
           {"the cascade", totals.tests > 0 && totals.diagnosed[0] + totals.diagnosed[1] > treated},
           {"both kinds of PrEP", totals.on_prep[0] > 0 && totals.on_prep[1] > 0},
           {"adult circumcision", totals.adult_circumcisions > 0}}) {
    if (happened) reached.insert(what);
  }
  for (std::size_t i = 0; i < plan.values.all().size(); ++i) {
    const Varying& now = world.values.all()[i];
    if (now.highest() == plan.values.all()[i].highest()) continue;
    reached.insert(now.parts.size() > 1 ? "a schedule by group" : "a schedule");
  }
}

/// Also notes each outcome that is above zero.
void check_run(const Simulated& scenario, const Run& run, Reached& reached) {
  const std::vector<Outcome> names = scenario.setup->outcomes();
  RC_ASSERT(run.outcomes.size() == names.size());
  RC_ASSERT(run.series.size() ==
            scenario.setup->series_outcomes().size() * scenario.setup->series_years().size());
  std::map<std::string, double> outcomes;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string& name = names[i].name;
    const double value = outcomes[name] = run.outcomes[i];
    const bool has_sign = name == "age_gap" || name.ends_with("_drift") ||
                          name.ends_with("_effect") || name.starts_with("attributable");
    // A line fitted to a jump from 0 to 1 rises by more than 1.
    const double highest = name.ends_with("_drift") ? 1.5 : 1 + 1e-9;
    if (std::isinf(value) || (value < 0 && !has_sign) ||
        (names[i].scale == Scale::share && value > highest)) {
      RC_FAIL(fmt::format("{} is {}", name, value));
    }
    if (value > 0) reached.insert(name);
  }
  if (std::ranges::count(run.details.at("transmissions").column("layer").texts, "visits") > 0) {
    reached.insert("an infection by contact");
  }
  const test::History history(run);
  history.check_ties_lie_within_lives();
  history.check_infections(
      outcomes.at("infections"), outcomes.at("deaths"),
      outcomes.contains("attributable_commercial_sex") ||
          std::ranges::count(scenario.plan().modules, "meddler", &ModulePlan::name) > 0);
  scenario.setup->conclude({&run, 1});
}

void check_simulation(const Parts& parts, Reached& reached) {
  const auto any_phase = rc::gen::element(ModulePlan::Phase::people, ModulePlan::Phase::rest);
  std::vector<ModuleReader> extra{test::Listener::in_phase(*any_phase)};
  if (*rc::gen::arbitrary<bool>()) extra.push_back(test::Meddler::in_phase(*any_phase));
  const Simulated scenario = simulated_from(parts, extra);
  const Plan& plan = scenario.plan();
  Simulation simulation(plan, 1, *rc::gen::arbitrary<std::uint16_t>());
  const World& world = simulation.world();
  const std::size_t steps = plan.steps_before(plan.horizon);
  std::map<double, std::array<double, 3>> counts;
  std::optional<Simulation> copy;
  for (std::size_t step = 1; step < steps; step += steps / 8) {
    simulation.run_steps(step, scenario.context);
    if (!copy && step > steps / 2) copy.emplace(simulation, plan);
    test::check_people(plan, world);
    test::check_ties(plan, world);
    Peer<test::Listener>().in(world).check(world, reached);
    test::check_coinfections(plan, world);
    note_state(plan, world, reached);
    double ties = 0;
    world.network.for_each_tie([&](const Tie& /*tie*/) { ++ties; });
    // Just before now, since the next step may end and form ties at this very moment.
    counts[world.now - 1e-10] = {static_cast<double>(world.people.size()),
                                 world.totals.infected[0] + world.totals.infected[1], ties};
  }
  const Run run = simulation.finish(scenario.context);
  note_state(plan, world, reached);
  check_run(scenario, run, reached);
  const test::History history(run);
  for (const auto& [time, seen] : counts) RC_ASSERT(history.counts_at(time) == seen);
  RC_ASSERT(test::spelt_out(copy->finish(scenario.context).outcomes) ==
            test::spelt_out(run.outcomes));
}

TEST(AnyRun, BalancesItsCountsKeepsItsConstraintsAndCanBeReplayedFromItsExports) {
  Reached reached;
  EXPECT_TRUE(rc::check([&] { check_simulation(test::random_scenario(true), reached); }));
  EXPECT_THAT(reached, testing::IsSupersetOf({"a second layer",
                                              "a quota",
                                              "an infection by contact",
                                              "held targets",
                                              "a schedule",
                                              "a schedule by group",
                                              "ART",
                                              "the cascade",
                                              "both kinds of PrEP",
                                              "adult circumcision",
                                              "infections",
                                              "deaths",
                                              "cost",
                                              "incidence_high",
                                              "attributable_hsv2",
                                              "a new level",
                                              "a flag lost",
                                              "the route tie",
                                              "the route outside",
                                              "attributable_commercial_sex",
                                              "syphilis_prevalence",
                                              "malaria_prevalence"}));
}

TEST(AnyRun, DoesSoAtTheExtremes) {
  const std::vector<std::pair<std::string, std::string>> extremes{
      {"two people", "population.size = 2"},
      {"women only", "population = { size = 20, male_share = 0 }"},
      {"men only", "population = { size = 20, male_share = 1 }"},
      {"no ties", "network.main = { duration = '1 year', mean_degree.coefficient = -40 }"},
      {"everyone infected",
       "population.size = 30\nhiv = { initial_prevalence = 1, seed_year = 0.05 }"},
      {"nobody left",
       "population = { turnover = 'open', inherit = 'none', entry_rate = '0 / year' }"}};
  std::map<std::string, Reached> reached;
  EXPECT_TRUE(rc::check([&] {
    const auto& [name, change] = *rc::gen::elementOf(extremes);
    Parts parts = test::random_scenario(name == "nobody left");
    if (name == "no ties") parts.emplace_back("network = 'none'");
    parts.push_back(change);
    check_simulation(parts, reached[name]);
  }));
  for (const auto& [name, change] : extremes) EXPECT_THAT(reached[name], testing::Contains(name));
}

TEST(AnyTrial, RecordsWhatHappenedToItsParticipants) {
  Reached reached;
  EXPECT_TRUE(rc::check([&] {
    Parts parts = test::random_scenario(true);
    parts.insert(parts.end(),
                 {"years = 2\nhiv.seed_year = 1\ncircumcision = 'none'", test::random_trial()});
    const Simulated scenario = simulated_from(parts);
    const epitie::Run run =
        scenario.setup->run(scenario.context, *rc::gen::arbitrary<std::uint16_t>());
    check_run(scenario, run, reached);
    const bool monthly = scenario.plan().scenario.find("trial.visit_interval") == nullptr;
    test::History(run).check_participants((monthly ? 1.0 : 7.0) / 12);
  }));
  EXPECT_THAT(reached,
              testing::IsSupersetOf({"incidence_treated", "incidence_placebo", "adherence"}));
}

}  // namespace
}  // namespace epitie
