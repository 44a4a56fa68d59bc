#include "simulator/outcomes/care_measures.hpp"

#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

class CareMeasures : public Copyable<CareMeasures> {
 public:
  void health_changed(World& world, PersonId person) override {
    treated_.remove(person);
    if (world.health(person).on_art) treated_.add(world, *this, person, 0);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (world.health(person).on_art) treated_.remove(person);
  }

  void measure(World& world, std::span<double> outcomes) override {
    const Totals& totals = world.totals;
    const double infected = totals.infected[0] + totals.infected[1];
    const double diagnosed = totals.diagnosed[0] + totals.diagnosed[1];
    const double treated = treated_.count(0, 0);
    double suppressed = 0;
    for (const PersonId person : treated_.members(0, 0))
      suppressed += world.course().suppressed(world, person) ? 1 : 0;
    outcomes[0] = treated / infected;
    outcomes[1] = diagnosed / infected;
    outcomes[2] = treated / diagnosed;
    outcomes[3] = suppressed / treated;
    outcomes[4] = totals.on_art[0] / totals.infected[0];
    outcomes[5] = totals.on_art[1] / totals.infected[1];
  }

 private:
  Roster treated_{{.parts = {{}}}, {}, 1};
};

}  // namespace

ModulePlan care_measures_plan() {
  return {.name = "care measures",
          .make = [] { return std::make_unique<CareMeasures>(); },
          .outcomes = {{"on_art", Scale::share, "Infected people who are on ART"},
                       {"diagnosed", Scale::share, "Infected people who know it (the first 95)"},
                       {"diagnosed_on_art", Scale::share,
                        "Diagnosed people who are on ART (the second 95)"},
                       {"on_art_suppressed", Scale::share,
                        "People on ART below 1,000 copies/ml (the third 95)"},
                       {"on_art_female", Scale::share, "Infected women who are on ART"},
                       {"on_art_male", Scale::share, "Infected men who are on ART"}},
          .yearly = 4};
}

}  // namespace epitie
