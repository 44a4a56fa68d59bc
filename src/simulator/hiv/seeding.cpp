#include "simulator/hiv/seeding.hpp"

#include <fmt/core.h>

#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

class Seeder : public Copyable<Seeder> {
 public:
  explicit Seeder(const Seeding& seeding) : seeding_(seeding) {}

  void start(World& world) override { schedule(world, seeding_.time, 0); }

  /// Infects each group's share exactly, by selection sampling.
  void on_event(World& world, const Event& /*event*/) override {
    const Varying& prevalence = world.values[seeding_.prevalence];
    std::vector<double> left(prevalence.parts.size());
    world.people.for_each(
        [&](PersonId person) { ++left[prevalence.part_of(world.traits(person))]; });
    std::vector<double> wanted(left.size());
    for (std::size_t part = 0; part < left.size(); ++part) {
      wanted[part] = std::round(prevalence.parts[part].now * left[part]);
    }
    world.people.for_each([&](PersonId person) {
      const std::size_t part = prevalence.part_of(world.traits(person));
      if (random().uniform() * left[part]-- >= wanted[part]) return;
      --wanted[part];
      world.infect({.target = person, .seeded = true});
    });
  }

 private:
  Seeding seeding_;
};

}  // namespace

Seeding read_seeding(const ParameterReader& section, const VaryingReader& varying, double years) {
  const VaryingId prevalence = varying.read(section, {.key = "initial_prevalence",
                                                      .fallback = 0.01,
                                                      .range = probability,
                                                      .help = "Share of people infected at seeding",
                                                      .source = "Jenness 2015"});
  const double year =
      section
          .optional_number(
              {.key = "seed_year",
               .help = "Calendar year of the first infections; by default, start_year"})
          .value_or(varying.start_year);
  section.require(year >= varying.start_year && year < varying.start_year + years, "seed_year",
                  fmt::format("should be within the run, from {:g} to before {:g}",
                              varying.start_year, varying.start_year + years));
  return {prevalence, year - varying.start_year};
}

ModulePlan seeding_plan(const Seeding& seeding) {
  return {.name = "seeding", .make = [seeding] { return std::make_unique<Seeder>(seeding); }};
}

}  // namespace epitie
