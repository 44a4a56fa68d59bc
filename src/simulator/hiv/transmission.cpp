#include "simulator/hiv/transmission.hpp"

#include "simulator/engine/contagion.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"
#include "simulator/programmes/circumcision.hpp"

namespace epitie {
namespace {

class HivTransmission : public Copyable<HivTransmission, Contagion> {
 public:
  explicit HivTransmission(double circumcision_efficacy)
      : circumcised_risk_(1 - circumcision_efficacy) {}

  Interests interests() const override {
    return {.discordant_ties_formed = true, .hiv_risk = true};
  }
  double exposure_factor(World& world, const Exposure& exposure) override {
    const bool by_sex = exposure.route == Route::tie || exposure.route == Route::outside;
    return by_sex ? susceptibility(world, exposure.target) : 1;
  }
  void infected(World& world, const Infection& infection) override {
    // Each couple of the first layer that was discordant until now counts once.
    world.network.for_each_tie_of(infection.target, [&](const Tie& tie) {
      const PersonId partner = tie.partner_of(infection.target);
      if (infection.seeded || tie.layer != 0 || !world.is_infected(partner)) return;
      ++couple_infections_;
      from_outside_ += partner == infection.source ? 0 : 1;
    });
    restart_clocks(world, infection.target);
  }
  void health_changed(World& world, PersonId person) override {
    // A diagnosis alone changes no risk, so it must not change anyone's luck.
    if (world.is_infected(person) && world.course().treatment(world, person).changed_at < world.now)
      return;
    restart_clocks(world, person);
  }
  void measure(World& /*world*/, std::span<double> outcomes) override {
    outcomes[0] = from_outside_ / couple_infections_;
  }

 private:
  PersonId source_in(const World& world, const Tie& tie) const override {
    const bool first = world.is_infected(tie.first);
    if (first == world.is_infected(tie.second)) return nobody;
    return first ? tie.first : tie.second;
  }
  double susceptibility(const World& world, PersonId target) const {
    return world.has(target, circumcised_flag) ? circumcised_risk_ : 1;
  }
  double risk(World& world, PersonId source, PersonId target) override {
    return world.course().exposure(world, source, target,
                                   world.exposure_factor({target, source, Route::tie}));
  }
  RiskBound risk_bound(World& world, PersonId source, PersonId target) override {
    RiskBound bound = world.course().bound(world, source, target);
    bound.risk *= susceptibility(world, target);  // circumcision is never undone
    return bound;
  }
  RiskBound risk_bound_for(World& world, PersonId source, const Group& targets) override {
    return world.is_infected(source) ? world.course().bound_for(world, source, targets)
                                     : RiskBound{};
  }
  double highest_factor(const World& world) const override { return world.highest_hiv_factor(); }
  void transmit(World& world, const Tie& tie, PersonId source) override {
    world.infect(
        Infection::from({tie.partner_of(source), source, Route::tie}, static_cast<int>(tie.layer)));
  }

  double circumcised_risk_;
  double couple_infections_ = 0;
  double from_outside_ = 0;
};

}  // namespace

ModulePlan transmission_plan(double circumcision_efficacy) {
  return {.name = "transmission",
          .make = [=] { return std::make_unique<HivTransmission>(circumcision_efficacy); },
          .outcomes = {{"external_share", Scale::share,
                        "Infections in discordant main couples that came from outside the couple, "
                        "over the whole run"}}};
}

}  // namespace epitie
