#include "population/gamma.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/hiv/seeding.hpp"

namespace epitie {
namespace {

class SeederByAge : public Copyable<SeederByAge> {
 public:
  SeederByAge(const Seeding& seeding, const Gamma& ages) : seeding_(seeding), ages_(ages) {}

  void start(World& world) override { schedule(world, seeding_.time, 0); }

  /// Weighted sampling without replacement: those whose exponential clocks ring first.
  void on_event(World& world, const Event& /*event*/) override {
    const Varying& prevalence = world.values[seeding_.prevalence];
    std::vector<std::vector<std::pair<double, PersonId>>> clocks(prevalence.parts.size());
    world.people.for_each([&](PersonId person) {
      const Traits traits = world.traits(person);
      clocks[prevalence.part_of(traits)].emplace_back(
          random().exponential() / ages_.relative_density(traits.age), person);
    });
    for (std::size_t part = 0; part < clocks.size(); ++part) {
      auto& group = clocks[part];
      std::sort(group.begin(), group.end());
      group.resize(std::llround(prevalence.parts[part].now * static_cast<double>(group.size())));
      for (const auto& [rings, person] : group) {
        world.infect({.target = person, .seeded = true});
      }
    }
  }

 private:
  Seeding seeding_;
  Gamma ages_;
};

}  // namespace

ModulePlan read_seeding_by_age(const ModuleInputs& inputs, const Seeding& seeding) {
  ModulePlan plan = seeding_plan(seeding);
  if (const auto ages = read_age_weights(inputs.in.section("hiv").section("seed_ages"))) {
    plan.make = [seeding, ages = *ages] { return std::make_unique<SeederByAge>(seeding, ages); };
  }
  return plan;
}

}  // namespace epitie
