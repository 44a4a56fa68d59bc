#include "simulator/outcomes/burden_ledger.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "simulator/engine/world.hpp"
#include "simulator/outcomes/costs.hpp"
#include "simulator/programmes/places.hpp"

namespace epitie {
namespace {

struct LedgerParameters {
  std::vector<ComparedYears> periods;
  Period ages;
  std::optional<std::size_t> costs_slot;
  double costs_from = 0;
};

std::vector<BurdenSlice> empty_slices(const std::vector<ComparedYears>& periods) {
  std::set<double> edges;
  for (const ComparedYears& each : periods) {
    for (const Period& period : {each.health, each.costs}) {
      if (period.empty()) continue;
      edges.insert({period.from, period.to});
    }
  }
  std::vector<BurdenSlice> slices;
  if (edges.empty()) return slices;
  for (double from = *edges.begin(); from < *edges.rbegin(); from = slices.back().years.to) {
    slices.push_back({.years = {from, std::min(std::floor(from) + 1, *edges.upper_bound(from))}});
  }
  return slices;
}

class BurdenLedger : public Copyable<BurdenLedger> {
 public:
  explicit BurdenLedger(LedgerParameters parameters)
      : p_(std::move(parameters)), slices_(empty_slices(p_.periods)) {}

  void infected(World& world, const Infection& infection) override {
    if (!infection.seeded) count(world, infection.target, &BurdenSlice::infections);
  }
  void leaving(World& world, PersonId person, Exit cause) override {
    if (cause == Exit::aids) count(world, person, &BurdenSlice::deaths);
  }

  void end_step(World& world, double years) override {
    const double now = world.start_year + world.now;
    spread(static_cast<double>(world.people.size()) * years, {now - years, now},
           &BurdenSlice::person_years);
    if (!p_.costs_slot) return;
    std::array<double, 2> totals{};
    world.module(*p_.costs_slot)->measure(world, totals);
    const Period costed{std::clamp(p_.costs_from, now - years, now), now};
    if (costed.empty()) return;
    spread(totals[0] - totals_[0], costed, &BurdenSlice::cost);
    spread(totals[1] - totals_[1], costed, &BurdenSlice::dalys);
    totals_ = totals;
  }

  void finish(World& /*world*/, Run& run) override {
    for (const BurdenSlice& slice : slices_) run.workings.add(burden_slices, slice);
    for (const ComparedYears& each : p_.periods) run.workings.add(burden_years, each);
    run.workings.add(burden_ages, p_.ages);
  }

 private:
  std::vector<BurdenSlice>::iterator first_ending_after(double year) {
    return std::partition_point(slices_.begin(), slices_.end(),
                                [&](const BurdenSlice& slice) { return slice.years.to <= year; });
  }

  void count(const World& world, PersonId person, BurdenSlice::BySexAndAge BurdenSlice::*what) {
    constexpr double rounding = 1e-9;  // an event at either end of the years is within them
    const double year = world.start_year + world.now;
    if (slices_.empty() || year < slices_.front().years.from - rounding ||
        year > slices_.back().years.to + rounding) {
      return;
    }
    BurdenSlice& slice = *std::min(first_ending_after(year + rounding), slices_.end() - 1);
    const Traits traits = world.traits(person);
    ++(slice.*what)[traits.male() ? 1 : 0][BurdenSlice::band_of(traits.age)];
  }

  /// Shares what accrued over a step among the slices that the step runs through.
  void spread(double amount, Period step, double BurdenSlice::*what) {
    for (auto slice = first_ending_after(step.from);
         slice != slices_.end() && slice->years.from < step.to; ++slice) {
      const double overlap =
          std::min(step.to, slice->years.to) - std::max(step.from, slice->years.from);
      (*slice).*what += amount * (overlap / (step.to - step.from));
    }
  }

  LedgerParameters p_;
  std::vector<BurdenSlice> slices_;
  std::array<double, 2> totals_{};  // cost and DALYs that are in the slices, or before them
};

}  // namespace

std::optional<Extent> extent_of(const Plan& plan) {
  if (plan.purpose != Plan::Purpose::epidemic) return std::nullopt;
  Extent extent{.years = {plan.start_year, plan.start_year + plan.horizon},
                .ages = {plan.population->entry_age, plan.population->exit_age},
                .people = static_cast<double>(plan.population->size),
                .runs_part_year = plan.start_year + (plan.horizon > plan.years ? plan.years : 0)};
  for (const ModulePlan& module : plan.modules) {
    if (!extent.costs) extent.costs = cost_basis(module);
  }
  const Varying* art = plan.values.find("art.coverage");
  const auto treats = [&](const Varying::Part& part) {
    return is_ever_positive(part, extent.years.from, extent.years.to);
  };
  if (art != nullptr && !plan.scenario.child("infection") &&
      std::ranges::any_of(art->parts, treats)) {
    extent.why_prevention_harms =
        "art.coverage is a share, so each infection averted also takes a part of a place on ART "
        "from someone who is ill; "
        "to compare prevention at equal care, provide ART through [cascade] instead";
  }
  return extent;
}

void add_burden_ledger(Plan& plan, const std::vector<ComparedYears>& periods) {
  LedgerParameters ledger{periods, {plan.population->entry_age, plan.population->exit_age}};
  for (std::size_t slot = 0; slot < plan.modules.size(); ++slot) {
    if (const std::optional<CostBasis> basis = cost_basis(plan.modules[slot])) {
      ledger.costs_slot = slot;
      ledger.costs_from = basis->from_year;
    }
  }
  plan.modules.push_back({.name = "burden ledger",
                          .make = [ledger] { return std::make_unique<BurdenLedger>(ledger); }});
}

}  // namespace epitie
