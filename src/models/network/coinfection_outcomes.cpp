#include "models/network/coinfection_outcomes.hpp"

#include <set>

#include "core/outcome_names.hpp"
#include "disease/coinfection/coinfections.hpp"
#include "disease/peer.hpp"

namespace epitie {
namespace {

class CoinfectionCensus : public Copyable<CoinfectionCensus> {
 public:
  explicit CoinfectionCensus(std::vector<Group> groups) : groups_(std::move(groups)) {}

  void measure(World& world, std::span<double> outcomes) override {
    Coinfections& state = state_.in(world);
    const std::vector<CoinfectionSpec>& specs = state.specs().all;
    std::vector<std::vector<double>> by_stage;
    by_stage.reserve(specs.size());
    for (const CoinfectionSpec& spec : specs) by_stage.emplace_back(spec.stages.size());
    // People by group, and by the set of infections that they have.
    const std::size_t sets = std::size_t{1} << specs.size();
    std::vector<double> heads(groups_.size() * sets);
    world.people.for_each([&](PersonId person) {
      std::size_t set = 0;
      for (std::size_t i = 0; i < specs.size(); ++i) {
        const std::uint8_t stage = state.stage(world, i, person);
        ++by_stage[i][stage];
        set |= std::size_t{stage != CoinfectionSpec::susceptible} << i;
      }
      const Traits traits = world.traits(person);
      for (std::size_t group = 0; group < groups_.size(); ++group) {
        heads[group * sets + set] += groups_[group].contains(traits) ? 1 : 0;
      }
    });
    auto outcome = outcomes.begin();
    for (std::size_t i = 0; i < specs.size(); ++i) {
      for (std::size_t group = 0; group < groups_.size(); ++group) {
        *outcome++ = share_with(only(i), std::span(heads).subspan(group * sets, sets));
      }
      for (std::size_t stage = 1; by_stage[i].size() > 2 && stage < by_stage[i].size(); ++stage) {
        *outcome++ = by_stage[i][stage] / static_cast<double>(world.people.size());
      }
    }
  }

 private:
  static double share_with(InfectionSet infection, std::span<const double> heads) {
    std::array<double, 2> counts{};
    for (std::size_t set = 0; set < heads.size(); ++set)
      counts[(set & infection) != 0] += heads[set];
    return counts[1] / (counts[0] + counts[1]);
  }

  std::vector<Group> groups_;
  Peer<Coinfections> state_;
};

struct AgeProfileShape {
  double entry_age = 0;
  double exit_age = 0;
  double width = 0;
  std::vector<std::string> columns;  // of shares: HIV, then each layer, then each co-infection
};

class AgeProfile : public Copyable<AgeProfile> {
 public:
  explicit AgeProfile(AgeProfileShape shape) : shape_(std::move(shape)) {}

  void finish(World& world, Run& run) override {
    const auto band_of = [&](double age) { return static_cast<std::size_t>(age / shape_.width); };
    const std::size_t last = band_of(shape_.exit_age - 1e-6);
    std::vector counts(2 * (last + 1), std::vector<double>(1 + shape_.columns.size()));
    world.people.for_each([&](PersonId person) {
      const Traits traits = world.traits(person);
      count(world, person, counts[2 * std::min(band_of(traits.age), last) + traits.male()]);
    });
    std::vector<std::string> names{"sex", "age_start", "age_end", "people"};
    names.insert(names.end(), shape_.columns.begin(), shape_.columns.end());
    Table& table = run.details["ages"] = Table(names);
    for (const std::size_t sex : {0, 1}) {
      for (std::size_t band = band_of(shape_.entry_age); band <= last; ++band) {
        const std::vector<double>& seen = counts[2 * band + sex];
        const double start = static_cast<double>(band) * shape_.width;
        std::vector<Cell> row{sex == 1 ? "male" : "female", std::max(start, shape_.entry_age),
                              std::min(start + shape_.width, shape_.exit_age), seen[0]};
        for (std::size_t i = 1; i < seen.size(); ++i) row.emplace_back(seen[i] / seen[0]);
        table.add_row(std::move(row));
      }
    }
  }

 private:
  void count(const World& world, PersonId person, std::vector<double>& row) {
    auto cell = row.begin();
    ++*cell++;
    *cell++ += world.health(person).infected ? 1 : 0;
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

/// Everyone, the sexes, and `outcomes.groups`, which `read_group_outcomes` has checked.
std::vector<NamedGroup> census_groups(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("outcomes");
  std::vector<std::string> labels{"female", "male"};
  if (const auto listed = in.structured({.key = "groups"}, ParameterType::list)) {
    for (const Value& label : *listed->list()) labels.push_back(*label.text());
  }
  std::vector<NamedGroup> groups{{}};
  std::set<std::string> suffixes;
  for (const std::string& label : labels) {
    if (!suffixes.insert(outcome_suffix(label)).second) continue;
    groups.push_back({label, inputs.varying.vocabulary.group(in, "groups", label)});
  }
  return groups;
}

}  // namespace

ModulePlan read_coinfection_outcomes(const ModuleInputs& inputs, const CoinfectionSpecs& specs) {
  ModulePlan plan{.name = "coinfection outcomes"};
  if (specs.all.empty()) return plan;
  const std::vector<NamedGroup> named = census_groups(inputs);
  for (const CoinfectionSpec& spec : specs.all) {
    const std::string stem = spec.name + "_prevalence";
    plan.outcomes.push_back({stem, Scale::share, "People with " + spec.name + ", in any stage"});
    for (std::size_t i = 1; i < named.size(); ++i) {
      plan.outcomes.push_back({stem + "_" + outcome_suffix(named[i].name), Scale::share,
                               "People with " + spec.name + ", among " + named[i].name});
    }
    for (std::size_t i = 1; spec.stages.size() > 2 && i < spec.stages.size(); ++i) {
      const std::string& stage = spec.stages[i].name;
      plan.outcomes.push_back({spec.name + "_stage_" + outcome_suffix(stage), Scale::share,
                               "People in the stage " + stage + " of " + spec.name});
    }
  }
  plan.yearly = plan.outcomes.size();
  std::vector<Group> groups;
  groups.reserve(named.size());
  for (const NamedGroup& one : named) groups.push_back(one.group);
  plan.make = [groups] { return std::make_unique<CoinfectionCensus>(groups); };
  return plan;
}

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
  AgeProfileShape shape{
      inputs.population->entry_age, inputs.population->exit_age, *width, {"prevalence"}};
  for (const LayerSpec& layer : inputs.network.layers)
    shape.columns.push_back("tied_" + layer.name);
  for (const CoinfectionSpec& spec : specs.all) shape.columns.push_back(spec.name + "_prevalence");
  plan.make = [shape] { return std::make_unique<AgeProfile>(shape); };
  return plan;
}

}  // namespace epitie
