#include "simulator/coinfections/plans.hpp"

#include "simulator/coinfections/cofactors.hpp"
#include "simulator/coinfections/spread.hpp"
#include "simulator/coinfections/visits.hpp"

namespace epitie {
namespace {

class CoinfectionCure : public Copyable<CoinfectionCure> {
 public:
  CoinfectionCure(std::size_t infection, VaryingId rate)
      : infection_(infection), rate_(rate), visits_(rate, false) {}

  void begin_step(World& world, double years) override {
    schedule_visits(world, *this, rate_, years, random());
    visits_.begin_step(world, years);
  }
  void on_event(World& world, const Event& event) override {
    if (keeps_visit(world, event, rate_, random().uniform())) {
      visits_.add(world, event.subject);
      state_.in(world).cure(world, infection_, event.subject);
    }
  }
  void finish(World& world, Run& run) override { visits_.finish(world, run); }

 private:
  std::size_t infection_;
  VaryingId rate_;
  VisitCount visits_;
  Peer<Coinfections> state_;
};

/// Counts who is on a suppressive therapy, once a year.
class TherapyCensus : public Copyable<TherapyCensus> {
 public:
  TherapyCensus(std::size_t infection, VaryingId share) : infection_(infection), share_(share) {}

  void begin_step(World& world, double years) override {
    if (!census_.is_due(world, years)) return;
    Coinfections& state = state_.in(world);
    world.people.for_each([&](PersonId person) {
      if (state.stage(world, infection_, person) == CoinfectionSpec::susceptible) return;
      request_.draw(world, share_, person, state.is_on_therapy(world, infection_, person));
    });
  }
  void finish(World& world, Run& run) override {
    Request::Terms terms = Request::terms_for(world.values[share_], Request::Kind::share);
    terms.memory = infinity;
    terms.if_below = terms.if_above =
        "Therapy changes who gets HIV, and so who survives; adjust it by the difference";
    request_.finish(run, terms);
  }

 private:
  std::size_t infection_;
  VaryingId share_;
  Yearly census_;
  Request request_;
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
    } else if (!spec.from_bites &&
               std::ranges::any_of(inputs.network.layers, &LayerSpec::of_contacts)) {
      plans.push_back(
          {.name = "spread of " + spec.name, .make = [i, per_step = specs.condoms_per_step] {
             return make_stepwise_contact_spread(i, per_step);
           }});
    }
    plans.push_back(
        {.name = "cure of " + spec.name,
         .make = [i, rate = spec.cure_rate] { return std::make_unique<CoinfectionCure>(i, rate); },
         .triggers = {spec.cure_rate}});
    plans.push_back(
        {.name = "therapy of " + spec.name,
         .make = [i,
                  share = spec.suppression] { return std::make_unique<TherapyCensus>(i, share); },
         .triggers = {spec.suppression}});
  }
  plans.push_back(cofactors_plan(rules, specs));
  return plans;
}

}  // namespace epitie
