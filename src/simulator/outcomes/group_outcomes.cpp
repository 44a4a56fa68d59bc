#include "simulator/outcomes/group_outcomes.hpp"

#include <set>

#include "core/outcome_names.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

class GroupOutcomes : public Copyable<GroupOutcomes> {
 public:
  explicit GroupOutcomes(std::vector<Group> groups)
      : groups_(std::move(groups)), counts_(groups_.size()) {}

  void infected(World& world, const Infection& infection) override {
    for (std::size_t i = 0; i < groups_.size() && !infection.seeded; ++i) {
      counts_[i].infections += groups_[i].contains(world.traits(infection.target)) ? 1 : 0;
    }
  }

  void measure(World& world, std::span<double> outcomes) override {
    if (world.now > counted_at_ || counted_at_ < 0) count(world);
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      outcomes[2 * i] = counts_[i].prevalence;
      outcomes[2 * i + 1] = counts_[i].last.infections / counts_[i].last.years;
    }
  }

 private:
  struct AtRisk {
    double infections = 0;
    double years = 0;
  };
  struct Count {
    double uninfected = 0;
    double infections = 0;  // since the last count
    double prevalence = missing;
    AtRisk last;
  };

  void count(const World& world) {
    const double years = counted_at_ < 0 ? 0 : world.now - counted_at_;
    // A run may end moments into a year, which alone would say nothing.
    const bool part_year = years < 1 - 1e-6;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      std::array<double, 2> heads{};
      world.people.for_each([&](PersonId person) {
        heads[world.is_infected(person) ? 1 : 0] +=
            groups_[i].contains(world.traits(person)) ? 1 : 0;
      });
      AtRisk at_risk = part_year ? counts_[i].last : AtRisk{};
      at_risk.infections += counts_[i].infections;
      at_risk.years += years * (heads[0] + counts_[i].uninfected) / 2;
      counts_[i] = {heads[0], 0, heads[1] / (heads[0] + heads[1]), at_risk};
    }
    counted_at_ = world.now;
  }

  std::vector<Group> groups_;
  std::vector<Count> counts_;
  double counted_at_ = -1;
};

}  // namespace

ModulePlan read_group_outcomes(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("outcomes");
  ModulePlan plan{.name = "group outcomes"};
  const std::optional<Value> labels = in.structured(
      {.key = "groups",
       .help =
           R"(Groups with their own prevalence and incidence, such as ["15-49", "female 15-24"])"},
      ParameterType::list);
  if (!labels) return plan;
  if (!labels->list()) in.refuse("groups", "should be a list of groups in quotes");
  std::set<std::string> suffixes{"female", "male"};
  std::vector<Group> groups;
  for (const Value& label : *labels->list()) {
    if (!label.text()) in.refuse("groups", "should be a list of groups in quotes");
    const std::string suffix = outcome_suffix(*label.text());
    if (!suffixes.insert(suffix).second) continue;
    groups.push_back(inputs.varying.vocabulary.group(in, "groups", *label.text()));
    plan.outcomes.push_back(
        {"prevalence_" + suffix, Scale::share, "Infected, among " + *label.text()});
    plan.outcomes.push_back({"incidence_" + suffix, Scale::per_person_year,
                             "New infections per uninfected person, among " + *label.text()});
  }
  plan.yearly = plan.outcomes.size();
  plan.make = [groups] { return std::make_unique<GroupOutcomes>(groups); };
  return plan;
}

}  // namespace epitie
