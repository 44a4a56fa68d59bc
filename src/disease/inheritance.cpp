#include "disease/inheritance.hpp"

#include "disease/modules.hpp"
#include "disease/world.hpp"

namespace epitie {
namespace {

class InheritedCircumcision : public Copyable<InheritedCircumcision> {
 public:
  explicit InheritedCircumcision(VaryingId coverage) : coverage_(coverage) {}

  void start(World& world) override {
    world.people.for_each([&](PersonId person) {
      if (world.people.male(person) &&
          random_for(world, person).chance(world.value_for(coverage_, person))) {
        world.circumcise(person);
      }
    });
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    bequests_.leave(world.people.male(person), world.health(person).circumcised);
  }
  void entered(World& world, PersonId person) override {
    if (bequests_.take(world.people.male(person)).value_or(false)) world.circumcise(person);
  }
  void measure(World& world, std::span<double> outcomes) override {
    outcomes[0] = world.totals.circumcised / static_cast<double>(world.people.men());
  }

 private:
  VaryingId coverage_;
  Bequests<bool> bequests_;
};

}  // namespace

Inheritance read_inheritance(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("population").section("inherit");
  if (!in.has("")) return {};
  const auto flag = [&](std::string_view key, std::string_view help) {
    const bool inherited = in.flag({.key = key, .fallback = false, .help = help});
    in.require(!inherited || inputs.population->turnover == Population::Turnover::constant, key,
               "needs population.turnover = \"constant\", so that each entrant replaces someone");
    return inherited;
  };
  return {flag("attributes", "A replacement has the attributes of the person who left"),
          flag("circumcision", "A replacement is circumcised if the man who left was"),
          flag("allowance", "A replacement has the allowance of partners of the person who left")};
}

ModulePlan read_inherited_circumcision(const ModuleInputs& inputs) {
  ModulePlan plan = read_circumcision(inputs);
  if (!read_inheritance(inputs).circumcision) return plan;
  const std::vector<Varying>& all = inputs.varying.values.all();
  const auto coverage = std::find_if(all.begin(), all.end(), [](const Varying& one) {
    return one.key == "circumcision.coverage";
  });
  inputs.in.require(!coverage->is_scheduled(), "circumcision.coverage",
                    "cannot follow a schedule while population.inherit.circumcision is true, as "
                    "it then applies only at the start; schedule circumcision.adults.coverage");
  plan.make = [id = static_cast<VaryingId>(coverage - all.begin())] {
    return std::make_unique<InheritedCircumcision>(id);
  };
  return plan;
}

}  // namespace epitie
