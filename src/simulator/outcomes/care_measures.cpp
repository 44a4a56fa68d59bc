#include "simulator/outcomes/care_measures.hpp"

#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"
#include "simulator/programmes/care.hpp"

namespace epitie {
namespace {

class CareMeasures : public Copyable<CareMeasures> {
 public:
  void health_changed(World& world, PersonId person) override {
    treated_.remove(person);
    if (world.has(person, on_art_flag)) treated_.add(world, *this, person, 0);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (world.has(person, on_art_flag)) treated_.remove(person);
  }

  void measure(World& world, std::span<double> outcomes) override {
    const Counts& counts = world.counts();
    const double infected = counts.infected();
    const double diagnosed = counts.with(diagnosed_flag);
    const double treated = treated_.count(0, 0);
    double suppressed = 0;
    for (const PersonId person : treated_.members(0, 0))
      suppressed += world.course().suppressed(world, person) ? 1 : 0;
    outcomes[0] = treated / infected;
    outcomes[1] = diagnosed / infected;
    outcomes[2] = treated / diagnosed;
    outcomes[3] = suppressed / treated;
    outcomes[4] = counts.with(on_art_flag, false) / counts.with(Flag::infected(), false);
    outcomes[5] = counts.with(on_art_flag, true) / counts.with(Flag::infected(), true);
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
