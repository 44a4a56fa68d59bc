#include "simulator/outcomes/group_outcomes.hpp"

#include <algorithm>
#include <set>

#include "core/outcome_names.hpp"
#include "simulator/engine/run/series_measure.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

class GroupOutcomes : public Copyable<GroupOutcomes>, public SeriesMeasure {
 public:
  explicit GroupOutcomes(std::vector<Group> groups)
      : groups_(std::move(groups)),
        ended_(groups_.size()),
        at_row_(ended_),
        at_year_{ended_, ended_} {}

  Interests interests() const override { return {.flags_followed = Flag::infected()}; }
  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    spells_[person] = {world.traits(person), world.now, !world.is_infected(person)};
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    add_spell(world, person, ended_);
    spells_[person] = {};
  }
  void changed(World& world, const Change& change) override {
    if (!world.people.present(change.person)) return;
    if (!change.has_new_level() &&
        spells_[change.person].at_risk != world.is_infected(change.person))
      return;
    add_spell(world, change.person, ended_);
    entered(world, change.person);
  }
  void infected(World& world, const Infection& infection) override {
    for (std::size_t i = 0; i < groups_.size() && !infection.seeded; ++i) {
      ended_[i].infections += groups_[i].contains(world.traits(infection.target)) ? 1 : 0;
    }
  }

  void measure_row(World& world, std::span<double> outcomes) override {
    at_row_ = count(world, at_row_, outcomes);
    if (world.now < next_year_ - 1e-8) return;
    at_year_ = {at_year_[1], at_row_};
    ++next_year_;
  }
  /// A run may end moments into a year, which alone would say nothing.
  void measure(World& world, std::span<double> outcomes) override {
    count(world, at_year_[0], outcomes);
  }

 private:
  /// A stretch in which a person changes only in age.
  struct Spell {
    Traits first;
    double began = 0;
    bool at_risk = false;
  };
  /// Since the start of the run.
  struct AtRisk {
    double infections = 0;
    double years = 0;
  };
  using Totals = std::vector<AtRisk>;

  void add_spell(const World& world, PersonId person, Totals& totals) const {
    const Spell spell = spells_.get(person);
    if (!spell.at_risk) return;
    const double length = world.now - spell.began;
    const bool ages = world.people.age_clock(world.now) > 0;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      const Group& group = groups_[i];
      if (!ages) {
        totals[i].years += group.contains(spell.first) ? length : 0;
      } else if ((spell.first.levels & group.mask) == group.levels) {
        totals[i].years += std::clamp(group.age_below - spell.first.age, 0.0, length) -
                           std::clamp(group.age_from - spell.first.age, 0.0, length);
      }
    }
  }

  /// Gives prevalence now and incidence since `before`, and returns the totals so far.
  Totals count(const World& world, const Totals& before, std::span<double> outcomes) const {
    Totals totals = ended_;
    std::vector<std::array<double, 2>> heads(groups_.size());
    world.people.for_each([&](PersonId person) {
      add_spell(world, person, totals);
      const Traits traits = world.traits(person);
      for (std::size_t i = 0; i < groups_.size(); ++i) {
        heads[i][world.is_infected(person) ? 1 : 0] += groups_[i].contains(traits) ? 1 : 0;
      }
    });
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      const double years = totals[i].years - before[i].years;
      const bool anyone = years > 1e-10 * totals[i].years;  // and not just rounding
      outcomes[2 * i] = heads[i][1] / (heads[i][0] + heads[i][1]);
      outcomes[2 * i + 1] =
          anyone ? (totals[i].infections - before[i].infections) / years : missing;
    }
    return totals;
  }

  std::vector<Group> groups_;
  PerPerson<Spell> spells_;
  Totals ended_;  // without the spells that go on
  Totals at_row_;
  std::array<Totals, 2> at_year_;  // at the last two whole years
  double next_year_ = 0;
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
                             "New infections per uninfected person, among " + *label.text() +
                                 "; over the last whole year and any part of one after it"});
  }
  plan.yearly = plan.outcomes.size();
  plan.make = [groups] { return std::make_unique<GroupOutcomes>(groups); };
  return plan;
}

}  // namespace epitie
