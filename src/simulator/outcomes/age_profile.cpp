#include "simulator/outcomes/age_profile.hpp"

#include "simulator/coinfections/coinfections.hpp"
#include "simulator/engine/peer.hpp"

namespace epitie {
namespace {

struct AgeProfileShape {
  std::shared_ptr<const Population> population;
  double width = 0;
  std::vector<std::string> columns;  // of shares: HIV, then each layer, then each co-infection
};

class AgeProfile : public Copyable<AgeProfile> {
 public:
  explicit AgeProfile(AgeProfileShape shape) : shape_(std::move(shape)) {}

  void finish(World& world, Run& run) override {
    const auto band_of = [&](double age) { return static_cast<std::size_t>(age / shape_.width); };
    const Population& population = *shape_.population;
    const std::size_t last = band_of(population.exit_age - 1e-6);
    std::vector counts(2 * (last + 1), std::vector<double>(1 + shape_.columns.size()));
    world.people.for_each([&](PersonId person) {
      const Traits traits = world.traits(person);
      count(world, person, counts[2 * std::min(band_of(traits.age), last) + traits.male()]);
    });
    std::vector<std::string> names{"sex", "age_start", "age_end", "people"};
    names.insert(names.end(), shape_.columns.begin(), shape_.columns.end());
    Table& table = run.details["ages"] = Table(names);
    for (const std::size_t sex : {0, 1}) {
      const AgeSpan present = population.ages_within(Group::of_level(0, sex), world.now);
      for (std::size_t band = band_of(population.entry_age); band <= last; ++band) {
        const std::vector<double>& seen = counts[2 * band + sex];
        const double start = static_cast<double>(band) * shape_.width;
        const AgeSpan whole{std::max(start, population.entry_age),
                            std::min(start + shape_.width, population.exit_age)};
        const AgeSpan filled{std::max(whole.from, present.from),
                             std::min(whole.below, present.below)};
        const AgeSpan& ages = filled.empty() ? whole : filled;
        std::vector<Cell> row{sex == 1 ? "male" : "female", ages.from, ages.below, seen[0]};
        for (std::size_t i = 1; i < seen.size(); ++i) row.emplace_back(seen[i] / seen[0]);
        table.add_row(std::move(row));
      }
    }
  }

 private:
  void count(const World& world, PersonId person, std::vector<double>& row) {
    auto cell = row.begin();
    ++*cell++;
    *cell++ += world.is_infected(person) ? 1 : 0;
    for (std::size_t layer = 0; layer < world.network.layers(); ++layer) {
      *cell++ += world.network.degree(person, layer) > 0 ? 1 : 0;
    }
    for (std::size_t i = 0; cell != row.end(); ++i) {
      *cell++ += state_.in(world).stage(world, i, person) != CoinfectionSpec::susceptible ? 1 : 0;
    }
  }

  AgeProfileShape shape_;
  Peer<Coinfections> state_;
};

}  // namespace

ModulePlan read_age_profile(const ModuleInputs& inputs, const CoinfectionSpecs& specs) {
  const std::optional<double> width =
      inputs.in.section("outcomes")
          .optional_number({.key = "age_bands",
                            .range = {1, 120},
                            .unit = "years",
                            .help = "Writes ages.csv, with bands of this width: people, ties and "
                                    "infections at the end"});
  ModulePlan plan{.name = "age profile"};
  if (!width) return plan;
  AgeProfileShape shape{inputs.population, *width, {"prevalence"}};
  for (const LayerSpec& layer : inputs.network.layers)
    shape.columns.push_back("tied_" + layer.name);
  for (const CoinfectionSpec& spec : specs.all) shape.columns.push_back(spec.name + "_prevalence");
  plan.make = [shape] { return std::make_unique<AgeProfile>(shape); };
  return plan;
}

}  // namespace epitie
