// A programme written with the names of release 0.1.0, which it also passes on. Never update them.

#include <cmath>
#include <iostream>

#include "disease/world.hpp"
#include "io/scenario_file.hpp"
#include "models/network/network_model.hpp"
#include "study/study.hpp"

using namespace epitie;

namespace {

int failures = 0;

void expect(bool holds, const char* claim) {
  if (holds) return;
  std::cerr << "FAILED: " << claim << '\n';
  ++failures;
}

/// In its first step it tests and treats everyone infected, circumcises the other men, and gives
/// the other women PrEP.
class Clinic : public Copyable<Clinic> {
 public:
  void begin_step(World& world, double /*years*/) override {
    if (world.now > 0) return;
    world.totals.aids_deaths += 7;
    world.people.for_each([&](PersonId person) {
      if (world.health(person).infected) {
        ++world.totals.tests;
        world.diagnose(person);
        world.start_art(person, 0.5);
        world.stop_art(person);
        expect(world.health(person).diagnosed && !world.health(person).on_art, "ART stops");
        world.start_art(person, 1);
        expect(world.course().stage(world, person) == "chronic", "the course answers");
      } else if (world.people.male(person)) {
        ++world.totals.adult_circumcisions;
        world.circumcise(person);
      } else {
        ++world.totals.on_prep[1];
        world.set_on_prep(person, true);
        expect(world.hiv_factor(nobody, person) == 0.25, "the modules' factors are multiplied");
      }
    });
  }
  void health_changed(World& /*world*/, PersonId /*person*/) override { ++care_changes_; }
  Interests interests() const override { return {.hiv_risk = true}; }
  double hiv_factor(World& world, PersonId /*source*/, PersonId target) override {
    return world.health(target).on_prep ? 0.25 : 1;
  }

  void finish(World& world, Run& run) override {
    const Totals totals = world.totals;
    const std::array<double, 2> fifty{50, 50};
    expect(totals.infected == fifty && totals.diagnosed == fifty && totals.on_art == fifty, "the totals follow care");
    expect(totals.circumcised == 150, "the totals follow circumcision");
    expect(care_changes_ == 4 * 100, "health_changed is for care alone");
    world.network.for_each_tie([&](const Tie& tie) { expect(world.acts.rate(world, tie) == 0, "ties have their rate of acts"); });
    run.working.push_back(1);
  }

 private:
  int care_changes_ = 0;
};

}  // namespace

int main() {
  const Value scenario = parse_scenario(R"(
      model = "network"
      replicates = 1
      years = 1
      step = "1 year"
      population = { size = 400, male_share = 0.5, turnover = "closed" }
      network.main = { rule = "share", share = 0.5, duration = "10 years", act_rate = "0 / year" }
      [hiv]
      course = "stages"
      initial_prevalence = { female = 0.25, male = 0.25 }
      time_to_aids.scale = "1000 years"
      [costs]
      discount_rate = "0 / year"
      test = 1
      art = 10
      circumcision = 100
      long_acting_prep = 1000)", {"clinic.toml", "."});
  const ModuleReader read = [](const ModuleInputs& /*inputs*/) {
    return ModulePlan{.name = "clinic", .make = [] { return std::make_unique<Clinic>(); }};
  };
  const Results results = study::Study(scenario, {network_model_with({read})}).run();
  const double cost = results.tables.at("replicates").numbers("cost").at(0);
  expect(std::abs(cost - (100 * (1 + 10) + 150 * (100 + 1000))) < 1e-6, "its services are costed");
  expect(results.tables.at("replicates").numbers("deaths").at(0) == 7, "its deaths are counted");
  return failures == 0 ? 0 : 1;
}
