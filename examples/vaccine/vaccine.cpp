#include "vaccine.hpp"

#include "disease/world.hpp"

using namespace epitie;

namespace {

struct VaccineParameters {
  VaryingId coverage;
  double efficacy;
  Duration protection;
};

class Vaccine : public Copyable<Vaccine> {
 public:
  explicit Vaccine(const VaccineParameters& parameters) : parameters_(parameters) {}

  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }

  // A newcomer may take the id of someone who has left, so both cases set the state.
  void entered(World& world, PersonId person) override {
    KeyedRandom luck = random_for(world, person);
    const bool vaccinated = luck.chance(world.value_for(parameters_.coverage, person));
    protected_until_[person] =
        vaccinated ? world.now + luck.exponential() * parameters_.protection.years : 0;
  }

  Interests interests() const override { return {.hiv_risk = true}; }
  double hiv_factor(World& world, PersonId /*source*/, PersonId target) override {
    return is_protected(world, target) ? 1 - parameters_.efficacy : 1;
  }

  void measure(World& world, std::span<double> outcomes) override {
    double count = 0;
    world.people.for_each([&](PersonId person) { count += is_protected(world, person) ? 1 : 0; });
    outcomes[0] = count / static_cast<double>(world.people.size());
  }

 private:
  bool is_protected(const World& world, PersonId person) const {
    return world.now < protected_until_.get(person);
  }

  VaccineParameters parameters_;
  PerPerson<double> protected_until_;
};

}  // namespace

ModulePlan read_vaccine(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("vaccine");
  const VaccineParameters parameters{
      .coverage = inputs.varying.read(in, {.key = "coverage",
                                           .fallback = 0.0,
                                           .range = probability,
                                           .help = "Share vaccinated, at the start and at entry"}),
      .efficacy = in.number({.key = "efficacy",
                             .fallback = 0.5,
                             .range = probability,
                             .help = "Share of the risk per act that the vaccine removes"}),
      .protection = in.duration({.key = "protection",
                                 .fallback = "10 years",
                                 .range = positive,
                                 .help = "Mean time until the vaccine wears off"})};
  return {.name = "vaccine",
          .make = [parameters] { return std::make_unique<Vaccine>(parameters); },
          .triggers = {parameters.coverage},
          .own_keys = {in.full_key("")},
          .outcomes = {{"protected", Scale::share, "People whom the vaccine still protects"}},
          .yearly = 1};
}
