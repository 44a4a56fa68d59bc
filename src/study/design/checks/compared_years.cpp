#include "study/design/checks/compared_years.hpp"

#include <algorithm>
#include <cmath>

namespace epitie::study {
namespace {

bool is_before(double year, double other) { return year < other - 1e-6; }

std::optional<Extent> extent_if_any(const Setup& setup) {
  const auto* counted = dynamic_cast<const CountsBurden*>(&setup);
  return counted != nullptr ? counted->extent() : std::nullopt;
}

bool has_outcome(const Setup& setup, std::string_view name) {
  const std::vector<Outcome> outcomes = setup.outcomes();
  return std::any_of(outcomes.begin(), outcomes.end(),
                     [&](const Outcome& outcome) { return outcome.name == name; });
}

/// Works out the comparison of one alternative, both of whose arms have an extent.
struct ArmPair {
  const Settings::Impact& asked;
  std::string name;  ///< the alternative's key
  Extent base, own;
  Parting parting;
  Comparison found{
      .baseline = base,
      .ages = {std::min(base.ages.from, own.ages.from), std::max(base.ages.to, own.ages.to)}};
  Period shared{std::max(base.years.from, own.years.from), std::min(base.years.to, own.years.to)};

  template <typename... Arguments>
  void warn(const std::string& key, fmt::format_string<Arguments...> message,
            Arguments&&... arguments) {
    found.notices.push_back({key, fmt::format(message, std::forward<Arguments>(arguments)...)});
  }

  void check_extents() {
    if (is_before(base.years.from, shared.from) || is_before(own.years.from, shared.from) ||
        is_before(shared.to, base.years.to) || is_before(shared.to, own.years.to)) {
      warn(name,
           "{} runs from {:g} to {:g} and the baseline from {:g} to {:g}, so differences.csv "
           "compares different years, and impact.csv {}; give both the same start_year and years, "
           "or put those in [sweep]",
           name, own.years.from, own.years.to, base.years.from, base.years.to,
           shared.empty() ? "does too" : "only those that they share");
    }
    if (own.people != base.people) {
      warn(name,
           "{} starts with {:.0f} people and the baseline with {:.0f}, so what it seems to avert "
           "or cost includes that difference; give both the same population.size, or put it in "
           "[sweep]",
           name, own.people, base.people);
    }
    if (is_before(parting.year, base.runs_part_year)) {
      warn(name,
           "{} changes the burn-in (by {}). All of an arm's trials start from one community, so "
           "the intervals in differences.csv and impact.csv leave out the chance difference "
           "between the two communities; sweep `seed` to see it",
           name, parting.key);
    }
  }

  void check_asked_years() {
    const double from = asked.from_year.value_or(shared.from);
    const double to = asked.to_year ? asked.end() : shared.to;
    const bool late = !is_before(from, shared.to);
    if (late || !is_before(shared.from, to)) {
      throw InputError("impact.{} = {:g} leaves no years to compare: the run is from {:g} to {:g}",
                       late ? "from_year" : "to_year", late ? from : to - 1, shared.from,
                       shared.to);
    }
    if (is_before(from, shared.from)) {
      warn("impact.from_year",
           "impact.from_year = {:g} is before the run, so the years compared start in {:g}; raise "
           "it, or lower start_year",
           from, shared.from);
    }
    if (is_before(shared.to, to)) {
      warn("impact.to_year",
           "impact.to_year = {:g} ends after the run does, so the years compared stop in {:g}; "
           "lower it, or lengthen the run",
           to - 1, shared.last_year());
    }
  }

  /// An alternative that never differs is compared over all the years.
  Period from_parting(double year) const {
    const double to = std::min(asked.end(), shared.to);
    return {std::max(asked.from_year.value_or(is_before(year, to) ? year : 0), shared.from), to};
  }

  void choose_health_years() {
    const double start = std::isinf(parting.year) ? parting.costs_year : parting.year;
    const Period years = found.years.health = from_parting(start);
    if (asked.from_year && is_before(std::max(parting.year, shared.from), years.from)) {
      warn("impact.from_year",
           "{} differs from the baseline from {:g} (in {}), before impact.from_year = {:g}, so "
           "what it averts and costs until then is left out; start both in the same year",
           name, parting.year, parting.key, years.from);
    }
    if (!asked.from_year && !is_before(shared.from, parting.year) &&
        is_before(parting.scheduled_year, years.to)) {
      warn(name,
           "{} has a schedule from {:g}, but its {} differs from the baseline's from the start, so "
           "shares averted are of all the years from {:g}; give that key a schedule too, or set "
           "impact.from_year",
           name, parting.scheduled_year, parting.key, years.from);
    }
    if (!is_before(start, years.to) && is_before(start, shared.to)) {
      warn("impact.to_year",
           "{} starts in {:g}, but the years compared stop at impact.to_year = {:g}; raise that",
           name, start, years.to - 1);
    }
  }

  void choose_cost_years() {
    if (base.costs.has_value() != own.costs.has_value()) {
      warn(name,
           "only one of {} and the baseline has [costs], so costs are not compared; give it "
           "to both",
           name);
    }
    if (!base.costs || !own.costs) return;
    if (base.costs->from_year != own.costs->from_year ||
        base.costs->discount_rate != own.costs->discount_rate) {
      warn(name,
           "{} has another costs.from_year or costs.discount_rate than the baseline, so what it "
           "seems to cost includes that difference; put those keys in [sweep]",
           name);
    }
    const double counted = std::max(base.costs->from_year, own.costs->from_year);
    Period& years = found.years.costs = from_parting(std::min(parting.year, parting.costs_year));
    years.from = std::max(years.from, counted);
    if (is_before(std::max(parting.year, found.years.health.from), counted)) {
      warn("costs.from_year",
           "{} differs from the baseline from {:g} (in {}), before costs.from_year = {:g}. Its "
           "cost per infection or DALY averted leaves out the costs and gains until then, but has "
           "the later gains that those costs bought; set costs.from_year = {:g}",
           name, parting.year, parting.key, counted, parting.year);
    }
  }
};

/// Discounting to the start of a long run-in shrinks costs but not the infections that they buy.
void check_discounting(std::vector<Comparison>& comparisons) {
  double first = infinity;
  for (const Comparison& each : comparisons) {
    if (!each.years.costs.empty()) first = std::min(first, each.years.health.from);
  }
  if (std::isinf(first)) return;
  const CostBasis basis = *comparisons[0].baseline->costs;
  if (basis.year_is_stated || basis.discount_rate == 0 || first - basis.from_year < 1) return;
  comparisons[0].notices.push_back(
      {"costs.from_year",
       fmt::format("costs.from_year is not set, so costs and DALYs are discounted to {:g}, though "
                   "the years compared start in {:g}. That multiplies extra_cost, dalys_averted "
                   "and cost_per_infection_averted by {:.2g}; set costs.from_year = {:g}",
                   basis.from_year, first,
                   std::pow(1 + basis.discount_rate, basis.from_year - first), first)});
}

/// Says why the keys of `[impact]` that are set do nothing, if so.
void list_idle_impact_keys(const Plan& plan, const Setup& baseline, std::vector<Notice>& notices) {
  const Settings::Impact& asked = plan.settings.impact;
  const auto idle = [&](const std::string& key, const char* reason) {
    notices.push_back({key, fmt::format("{} has no effect, because {}", key, reason), true});
  };
  const char* alone = plan.alternatives.levels.size() > 1 ? nullptr : "there are no [alternatives]";
  if ((asked.from_year || asked.to_year) && (alone != nullptr || !extent_if_any(baseline))) {
    const char* reason = alone != nullptr ? alone : "nothing here is counted by year";
    if (asked.from_year) idle("impact.from_year", reason);
    if (asked.to_year) idle("impact.to_year", reason);
  }
  if (asked.thresholds.empty()) return;
  if (alone != nullptr) {
    idle("impact.thresholds", alone);
  } else if (!has_outcome(baseline, "cost") || !has_outcome(baseline, "dalys")) {
    idle("impact.thresholds", "there are no [costs]");
  } else if (!plan.sampler.active()) {
    idle("impact.thresholds", "a chance of being cost-effective needs [uncertainty]");
  }
}

}  // namespace

std::vector<Comparison> compare_arms(const Plan& plan, const Point& point) {
  std::vector<Comparison> comparisons;
  const Setup& baseline = *point.setups[0];
  for (std::size_t i = 1; i < point.setups.size(); ++i) {
    const Setup& arm = *point.setups[i];
    const std::string name =
        "alternatives." + toml_key(cell_text(plan.alternatives.levels[i].labels[0]));
    const std::optional<Extent> base = extent_if_any(baseline);
    const std::optional<Extent> own = extent_if_any(arm);
    if (!base || !own) {
      Comparison& whole = comparisons.emplace_back();
      if (arm.series_years() == baseline.series_years()) continue;
      whole.notices.push_back(
          {name, name + " covers other years than the baseline, so their differences include "
                        "that; give both the same years, or put those in [sweep]"});
      continue;
    }
    ArmPair pair{plan.settings.impact, name, *base, *own,
                 dynamic_cast<const CountsBurden&>(arm).parting_from(baseline)};
    pair.check_extents();
    if (!pair.shared.empty()) {
      pair.check_asked_years();
      pair.choose_health_years();
      pair.choose_cost_years();
    }
    comparisons.push_back(std::move(pair.found));
  }
  check_discounting(comparisons);
  return comparisons;
}

void arrange_comparisons(const Plan& plan, Point& point) {
  list_idle_impact_keys(plan, *point.setups[0], point.notices[0]);
  std::vector<ComparedYears> periods;
  for (const Comparison& each : compare_arms(plan, point)) {
    periods.push_back(each.years);
    std::vector<Notice>& notices = point.notices[periods.size()];
    notices.insert(notices.end(), each.notices.begin(), each.notices.end());
  }
  if (periods.empty()) return;
  for (const std::unique_ptr<Setup>& setup : point.setups) {
    if (extent_if_any(*setup)) dynamic_cast<CountsBurden&>(*setup).count_burden(periods);
  }
}

}  // namespace epitie::study
