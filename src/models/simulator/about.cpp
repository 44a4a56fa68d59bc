#include "models/simulator/about.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "simulator/engine/run/recorder.hpp"

namespace epitie {
namespace {

bool is_round(double number) { return std::abs(number - std::round(number)) < 1e-4; }

std::string with_noun(double amount, std::string_view noun) {
  const std::string number = fmt::format("{:.4g}", amount);
  return fmt::format("{} {}{}", number, noun, number == "1" ? "" : "s");
}

std::string in_thousands(double count) {
  std::string digits = fmt::format("{:.0f}", count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

/// The least and the most of each number over the runs, which differ if an input is sampled.
struct ScopeRange {
  Scope least, most;

  ScopeRange(const Plan& plan, std::span<const Run> runs) : least(Scope::of(plan)), most(least) {
    bool first = true;
    for (const Run& run : runs) {
      if (run.workings.size(run_scope) == 0) continue;
      const Scope scope = run.workings.at(run_scope);
      for (const auto field :
           {&Scope::people, &Scope::male_share, &Scope::age_from, &Scope::age_below,
            &Scope::start_year, &Scope::years, &Scope::window}) {
        least.*field = first ? scope.*field : std::min(least.*field, scope.*field);
        most.*field = first ? scope.*field : std::max(most.*field, scope.*field);
      }
      first = false;
    }
  }
  bool varies(double Scope::*field) const { return least.*field != most.*field; }
  template <typename Spell>
  std::string spell(double Scope::*field, Spell spell_one) const {
    const std::string low = spell_one(least.*field);
    const std::string high = spell_one(most.*field);
    return low == high ? low : low + " to " + high;
  }
};

std::string people_clause(const ScopeRange& scope) {
  const std::string count = scope.spell(&Scope::people, in_thousands);
  if (scope.most.male_share == 0) return count + " women at the start";
  if (scope.least.male_share == 1) return count + " men at the start";
  const auto percent = [](double share) { return fmt::format("{:.3g}%", 100 * share); };
  return fmt::format("{} people at the start ({} men)", count,
                     scope.spell(&Scope::male_share, percent));
}

std::string ages_clause(const Plan& plan, const ScopeRange& scope) {
  const bool sampled = scope.varies(&Scope::age_from) || scope.varies(&Scope::age_below);
  const bool closed = plan.population->turnover == Population::Turnover::closed;
  return fmt::format("aged {}{}{}", spell_ages({scope.least.age_from, scope.most.age_below}),
                     sampled ? " at the widest" : "", closed ? ", who neither enter nor age" : "");
}

std::string period_clause(const ScopeRange& scope) {
  const double start = scope.least.start_year;
  const double end = start + scope.least.years;
  const std::string length = scope.spell(&Scope::years, spell_duration);
  if (start == 0) return "followed for " + length;
  if (is_round(start) && is_round(end) && !scope.varies(&Scope::years)) {
    return fmt::format("followed from the start of {:.0f} to the end of {:.0f}", start, end - 1);
  }
  return fmt::format("followed for {} from {}{:g}", length, is_round(start) ? "the start of " : "",
                     start);
}

bool ever_above(const Plan& plan, VaryingId id, double limit) {
  return std::ranges::any_of(plan.values[id].parts, [&](const Varying::Part& part) {
    return part.now > limit ||
           std::ranges::any_of(part.schedule.values, [&](double later) { return later > limit; });
  });
}

/// Whether a layer's ties are so brief, and so free of degrees, that contacts would do as well.
bool could_be_contacts(const Plan& plan, std::size_t index) {
  const auto reads_its_degree = [&](const Statistic& statistic) {
    return statistic.of_person && (statistic.layer == index || statistic.other_layer == index);
  };
  const LayerSpec& layer = plan.network.layers[index];
  const double most_days = ever_above(plan, plan.acts.layers[index].rate, 0) ? 1.001 : 7.001;
  return layer.forms_ties && !ever_above(plan, layer.duration, most_days / days_per_year) &&
         std::ranges::none_of(plan.network.statistics, reads_its_degree);
}

/// Goes on from another clause, as a study matches its scenarios' clauses by position.
std::string contacts_remark(const Plan& plan) {
  std::vector<std::string> contacts;
  std::vector<std::string> brief;
  bool acts_would_change = false;
  for (std::size_t index = 0; index < plan.network.layers.size(); ++index) {
    const LayerSpec& layer = plan.network.layers[index];
    if (layer.of_contacts) contacts.push_back(subkey("network", layer.name));
    if (!could_be_contacts(plan, index)) continue;
    brief.push_back(subkey("network", layer.name));
    acts_would_change = acts_would_change || plan.acts.layers[index].at_start == 0 ||
                        ever_above(plan, plan.acts.layers[index].rate, 0) ||
                        ever_above(plan, plan.acts.dilution, 0);
  }
  std::string remark;
  if (!contacts.empty()) {
    remark +=
        fmt::format(", with one-off contacts in {} (left out of degree, concurrency and age gap)",
                    join(contacts, " and "));
  }
  if (!brief.empty()) {
    remark += fmt::format(
        ", with brief ties in {} (these would run faster as rule = \"contacts\"{})",
        join(brief, " and "),
        acts_would_change ? ", but with only the acts of acts_at_start, and diluting no others"
                          : "");
  }
  return remark;
}

std::string window_clause(const Plan& plan, const ScopeRange& scope) {
  const bool whole = scope.least.window >= scope.most.years;
  return fmt::format(
      "{} are means over {}",
      plan.purpose == Plan::Purpose::epidemic ? "prevalence and incidence"
                                              : "degree, concurrency and age gap",
      whole ? "the whole run" : "the last " + scope.spell(&Scope::window, spell_duration));
}

std::string trial_clauses(const Plan& plan, const TrialDesign& trial) {
  const Group& group = trial.eligible;
  const bool of_one_sex = level_of(group.mask, 0) != 0;
  const char* sex = !trial.of_prep || level_of(group.levels, 0) == 1 ? "men"
                    : of_one_sex                                     ? "women"
                                                                     : "people";
  return fmt::format(
      "with a burn-in of {} and then a trial of {}{}; effects are among {} recruited at ages {}{}, "
      "each followed for up to {}",
      spell_duration(plan.years), spell_duration(trial.length()), contacts_remark(plan), sex,
      spell_ages(plan.population->ages_within(group, plan.horizon)),
      with_level(group.mask, 0, 0) != 0 ? " from trial.eligible" : "",
      spell_duration(trial.length() - trial.recruitment.years));
}

}  // namespace

std::string spell_duration(double years) {
  const double days = years * days_per_year;
  if (years > 0.5 && (is_round(years) || years >= 2)) return with_noun(years, "year");
  if (days > 50 && is_round(days / 7)) return with_noun(days / 7, "week");
  if (days > 1 && is_round(12 * years)) return with_noun(12 * years, "month");
  return years < 1 ? with_noun(days, "day") : with_noun(years, "year");
}

std::string spell_ages(AgeSpan ages) {
  if (is_round(ages.from) && is_round(ages.below)) {
    return fmt::format("{:.0f}-{:.0f}", ages.from, ages.below - 1);
  }
  return fmt::format("{:.3g} to under {:.3g}", ages.from, ages.below);
}

std::string about_runs(const Plan& plan, std::span<const Run> runs, const TrialDesign* trial) {
  const ScopeRange scope(plan, runs);
  return fmt::format("{}; {}; {}.", people_clause(scope), ages_clause(plan, scope),
                     trial != nullptr ? trial_clauses(plan, *trial)
                                      : period_clause(scope) + contacts_remark(plan) + "; " +
                                            window_clause(plan, scope));
}

}  // namespace epitie
