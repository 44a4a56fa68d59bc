#include "simulator/outcomes/group_outcomes.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/outcome_names.hpp"
#include "simulator/engine/run/series_measure.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

/// Years at risk are the sum of the clocks at the ends of spells, less the sum at their starts. The
/// clock is a person's age, or the time where people do not age. So sums by *cell* (the levels that
/// groups name, and a band of age) give every group's years, and a person costs the same however
/// many groups there are.
class GroupOutcomes : public Copyable<GroupOutcomes>, public SeriesMeasure {
 public:
  explicit GroupOutcomes(std::vector<Group> groups)
      : groups_(std::move(groups)),
        infections_(groups_.size()),
        at_row_(groups_.size()),
        at_year_{at_row_, at_row_} {
    std::set<double> bounds;
    for (const Group& group : groups_) {
      named_ |= group.mask;
      for (const double age : {group.age_from, group.age_below}) {
        if (std::isfinite(age)) bounds.insert(age);
      }
    }
    bounds_.assign(bounds.begin(), bounds.end());
  }

  Interests interests() const override { return {.flags_followed = Flag::infected()}; }
  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    const Levels levels = world.traits(person).levels & named_;
    const auto [known, is_new] = first_cells_.try_emplace(levels, cells_.size());
    if (is_new) cells_.resize(cells_.size() + bounds_.size() + 1);
    spells_[person] = {known->second, !world.is_infected(person)};
    count_spell(world, person, -1, cells_);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    count_spell(world, person, 1, cells_);
    spells_[person] = {};
  }
  void changed(World& world, const Change& change) override {
    if (!world.people.present(change.person)) return;
    if (!change.has_new_level() &&
        spells_[change.person].at_risk != world.is_infected(change.person))
      return;
    count_spell(world, change.person, 1, cells_);
    entered(world, change.person);
  }
  void infected(World& world, const Infection& infection) override {
    for (std::size_t i = 0; i < groups_.size() && !infection.seeded; ++i) {
      infections_[i] += groups_[i].contains(world.traits(infection.target)) ? 1 : 0;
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
    std::uint32_t first_cell : 31 = 0;
    std::uint32_t at_risk : 1 = 0;
  };
  /// Ends of spells less their starts, and the same of their clocks. Spells at risk come second.
  struct Cell {
    std::array<double, 2> spells{};
    std::array<double, 2> clocks{};
  };
  /// Since the start of the run.
  struct AtRisk {
    double infections = 0;
    double years = 0;
  };
  using Totals = std::vector<AtRisk>;

  static bool ages(const World& world) { return world.people.age_clock(1) > 0; }

  void count_spell(const World& world, PersonId person, double sign,
                   std::vector<Cell>& cells) const {
    const Spell spell = spells_.get(person);
    const double age = world.people.age(person, world.now);
    std::size_t cell = spell.first_cell;
    for (const double bound : bounds_) cell += age >= bound ? 1 : 0;
    cells[cell].spells[spell.at_risk] += sign;
    cells[cell].clocks[spell.at_risk] += sign * (ages(world) ? age : world.now);
  }

  /// Gives prevalence now and incidence since `before`, and returns the totals so far.
  Totals count(const World& world, const Totals& before, std::span<double> outcomes) const {
    std::vector<Cell> present(cells_.size());
    world.people.for_each([&](PersonId person) { count_spell(world, person, 1, present); });
    const double rounding = 1e-11 * static_cast<double>(world.people.arrivals()) * (50 + world.now);
    Totals totals;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      const Group& group = groups_[i];
      std::array<double, 2> heads{};
      double years = 0;
      for (const auto& [levels, first_cell] : first_cells_) {
        if ((levels & group.mask) != group.levels) continue;
        for (std::size_t band = 0; band <= bounds_.size(); ++band) {
          const Cell& past = cells_[first_cell + band];
          const Cell& now = present[first_cell + band];
          const double youngest = band == 0 ? -infinity : bounds_[band - 1];
          if (youngest >= group.age_from && youngest < group.age_below) {
            heads = {heads[0] + now.spells[0], heads[1] + now.spells[1]};
            years += past.clocks[1] + now.clocks[1];
          } else if (ages(world)) {
            years += (past.spells[1] + now.spells[1]) *
                     std::clamp(youngest, group.age_from, group.age_below);
          }
        }
      }
      totals.push_back({infections_[i], years});
      years -= before[i].years;
      outcomes[2 * i] = heads[0] / (heads[0] + heads[1]);
      outcomes[2 * i + 1] =
          years > rounding ? (infections_[i] - before[i].infections) / years : missing;
    }
    return totals;
  }

  std::vector<Group> groups_;
  Levels named_ = 0;
  std::vector<double> bounds_;  // the ages at which some group begins or ends
  std::map<Levels, std::uint32_t> first_cells_;
  std::vector<Cell> cells_;  // without the ends of the spells that go on
  PerPerson<Spell> spells_;
  std::vector<double> infections_;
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
