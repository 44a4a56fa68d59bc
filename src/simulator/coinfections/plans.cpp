#include "simulator/coinfections/plans.hpp"

#include "simulator/coinfections/cofactors.hpp"
#include "simulator/coinfections/spread.hpp"
#include "simulator/coinfections/visits.hpp"

namespace epitie {
namespace {

class CoinfectionCure : public Copyable<CoinfectionCure> {
 public:
  CoinfectionCure(std::size_t infection, VaryingId rate) : infection_(infection), rate_(rate) {}

  void begin_step(World& world, double years) override {
    schedule_visits(world, *this, rate_, years, random());
  }
  void on_event(World& world, const Event& event) override {
    if (keeps_visit(world, event, rate_, random().uniform())) {
      state_.in(world).cure(world, infection_, event.subject);
    }
  }

 private:
  std::size_t infection_;
  VaryingId rate_;
  Peer<Coinfections> state_;
};

ModulePlan cofactors_plan(const CofactorRules& rules, const CoinfectionSpecs& specs) {
  ModulePlan plan{.name = "cofactors",
                  .make = [rules] { return std::make_unique<Cofactors>(rules); }};
  const auto add = [&](const std::string& name, const std::string& cause) {
    plan.outcomes.push_back({"attributable_" + name, Scale::share,
                             "The run's HIV infections that are attributable to " + cause});
  };
  for (const CoinfectionSpec& spec : specs.all) add(spec.name, spec.name);
  add("coinfections", "all co-infections together");
  return plan;
}

}  // namespace

std::vector<ModulePlan> read_coinfection_modules(const ModuleInputs& inputs,
                                                 const CoinfectionSpecs& specs) {
  const CofactorRules rules = read_cofactors(inputs.in, specs);
  if (specs.all.empty()) return {};
  std::vector<ModulePlan> plans;
  plans.push_back({.name = "coinfections", .make = [specs, year = inputs.varying.start_year] {
                     return std::make_unique<Coinfections>(specs, year);
                   }});
  if (specs.step > 0) plans.push_back({.name = "stepwise spread", .make = make_stepwise_spread});
  for (std::size_t i = 0; i < specs.all.size(); ++i) {
    const CoinfectionSpec& spec = specs.all[i];
    if (specs.step == 0 && !spec.from_bites) {
      plans.push_back({.name = "spread of " + spec.name,
                       .make = [i] { return std::make_unique<CoinfectionContagion>(i); }});
    }
    plans.push_back(
        {.name = "cure of " + spec.name,
         .make = [i, rate = spec.cure_rate] { return std::make_unique<CoinfectionCure>(i, rate); },
         .triggers = {spec.cure_rate}});
  }
  plans.push_back(cofactors_plan(rules, specs));
  return plans;
}

}  // namespace epitie
