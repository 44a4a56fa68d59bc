#include "simulator/outcomes/coinfection_outcomes.hpp"

#include <set>

#include "core/outcome_names.hpp"
#include "simulator/coinfections/coinfections.hpp"
#include "simulator/engine/peer.hpp"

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

}  // namespace epitie
