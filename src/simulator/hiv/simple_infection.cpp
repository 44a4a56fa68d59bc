#include <algorithm>

#include "simulator/engine/world.hpp"
#include "simulator/hiv/courses.hpp"
#include "simulator/hiv/hiv_course.hpp"

namespace epitie {
namespace {

class SimpleInfection : public Copyable<SimpleInfection, HivCourse> {
 public:
  SimpleInfection(double risk, Rate recovery) : risk_(risk), recovery_(recovery) {}

  void infected(World& world, const Infection& infection) override {
    schedule_for(world, infection.target, world.now + random().exponential() / recovery_.per_year,
                 0);
  }
  void on_event(World& world, const Event& event) override {
    if (world.still_here(event)) world.recover(event.subject);
  }
  double exposure(World& /*world*/, PersonId /*source*/, PersonId /*target*/,
                  double factor) override {
    return std::min(risk_ * factor, 1.0);
  }
  RiskBound bound(World& /*world*/, PersonId /*source*/, PersonId /*target*/) override {
    return {risk_};
  }
  RiskBound bound_for(World& world, PersonId source, const Group& /*targets*/) override {
    return bound(world, source, nobody);
  }
  std::string_view stage(World& /*world*/, PersonId /*person*/) override { return "infected"; }

 private:
  double risk_;
  Rate recovery_;
};

}  // namespace

ModulePlan read_simple_infection(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("infection");
  const double risk = in.number({.key = "risk_per_act",
                                 .range = probability,
                                 .help = "Chance of infection in one act without a condom"});
  const Rate recovery = in.rate({.key = "recovery_rate",
                                 .fallback = "0 / year",
                                 .range = {0, 3650},
                                 .help = "Rate of becoming susceptible again"});
  return {.name = "course",
          .make = [=] { return std::make_unique<SimpleInfection>(risk, recovery); },
          .phase = ModulePlan::Phase::course};
}

}  // namespace epitie
