#include "simulator/engine/run/recorder.hpp"

#include <algorithm>
#include <numeric>

#include "simulator/engine/run/series_measure.hpp"

namespace epitie {
namespace {

constexpr std::size_t stability_years = 20;

std::vector<Outcome> shared_outcomes(const Plan& plan) {
  std::vector<Outcome> outcomes;
  const bool epidemic = plan.purpose == Plan::Purpose::epidemic;
  if (epidemic) {
    outcomes = {{"prevalence", Scale::share, "People who are infected", true},
                {"incidence", Scale::per_person_year, "New infections per uninfected person", true},
                {"prevalence_female", Scale::share, "Women who are infected"},
                {"incidence_female", Scale::per_person_year, "New infections per uninfected woman"},
                {"prevalence_male", Scale::share, "Men who are infected"},
                {"incidence_male", Scale::per_person_year, "New infections per uninfected man"}};
  }
  outcomes.insert(
      outcomes.end(),
      {{"population", Scale::count, "People present"},
       {"mean_degree", Scale::plain, "Ties in all layers, per person eligible for any", !epidemic},
       {"concurrency_female", Scale::share, "Eligible women with 2 or more ties", !epidemic},
       {"concurrency_male", Scale::share, "Eligible men with 2 or more ties", !epidemic},
       {"age_gap", Scale::plain, "The man's age minus the woman's, in years, over current ties",
        !epidemic}});
  return outcomes;
}

/// A row has a rate since the row before it, and anything else as it stands.
void add_series_period(Outcome& outcome) {
  if (outcome.scale == Scale::per_person_year) {
    // After a semicolon, a module's help gives the period of its final outcome.
    outcome.help = outcome.help.substr(0, outcome.help.rfind("; ")) +
                   ", over the interval that ends at the row's time";
  } else {
    outcome.help += ", at the row's time";
  }
}

}  // namespace

Scope Scope::of(const Plan& plan) {
  const Population& population = *plan.population;
  const AgeSpan ages = population.ages_within({}, plan.horizon);
  const double window =
      plan.window.years < plan.step.years ? plan.horizon - plan.window_start() : plan.window.years;
  return {static_cast<double>(population.size),
          population.male_share,
          ages.from,
          ages.below,
          plan.start_year,
          plan.horizon,
          window};
}

std::vector<Outcome> Recorder::outcomes(const Plan& plan) {
  std::vector<Outcome> outcomes = shared_outcomes(plan);
  for (Outcome& outcome : outcomes) outcome.help += ", over outcomes.window";
  outcomes.push_back({"person_years", Scale::count, "Years lived in the whole run"});
  if (plan.purpose == Plan::Purpose::epidemic) {
    outcomes.insert(outcomes.end(),
                    {{"extinct", Scale::share, "Nobody is infected at the end", true},
                     {"prevalence_drift", Scale::share,
                      "Trend in prevalence over the last 20 whole years; empty in a shorter run"},
                     {"infections", Scale::count, "New infections in the whole run"},
                     {"deaths", Scale::count, "AIDS deaths in the whole run"}});
  }
  for (const ModulePlan& module : plan.modules) {
    for (Outcome outcome : module.outcomes) {
      // The shares of a module that has a series come from a count of the people present.
      if (module.yearly > 0 && outcome.scale == Scale::share) outcome.help += ", at the end";
      outcomes.push_back(std::move(outcome));
    }
  }
  return outcomes;
}

std::vector<Outcome> Recorder::series_outcomes(const Plan& plan) {
  std::vector<Outcome> outcomes = shared_outcomes(plan);
  if (plan.purpose == Plan::Purpose::epidemic) {
    outcomes.push_back({"aids_mortality", Scale::per_person_year, "AIDS deaths per person"});
  }
  for (const ModulePlan& module : plan.modules) {
    outcomes.insert(outcomes.end(), module.outcomes.begin(),
                    module.outcomes.begin() + static_cast<std::ptrdiff_t>(module.yearly));
  }
  std::for_each(outcomes.begin(), outcomes.end(), add_series_period);
  return outcomes;
}

std::vector<double> Recorder::series_years(const Plan& plan) {
  std::vector<double> years = plan.series_times();
  for (double& year : years) year += plan.start_year;
  return years;
}

Recorder::Recorder(const Plan& plan) : row_times_(plan.series_times()) {
  const Structure& network = *plan.fit->structure;
  for (std::size_t layer = 0; layer < network.layers.size(); ++layer) {
    const Structure& block = network.block(network.block_of(layer));
    Sum& mixed = mixed_ties_.emplace_back();
    if (block.layers[layer].of_contacts) continue;
    block.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
      const std::size_t tally = block.tie_tally(layer, pair);
      if (one.male() != other.male() && block.allowed[tally] != 0)
        mixed.terms.emplace_back(tally, 1);
    });
  }
}

void Recorder::Count::add(const Count& before, const Count& after, double years) {
  people += years * (before.people + after.people) / 2;
  infected += years * (before.infected + after.infected) / 2;
  infections += after.infections - before.infections;
}

void Recorder::TieCount::add(const TieCount& other, double years) {
  ends += years * other.ends;
  gap_sum += years * other.gap_sum;
  mixed_ties += years * other.mixed_ties;
  for (const std::size_t sex : {0, 1}) {
    concurrent[sex] += years * other.concurrent[sex];
    eligible[sex] += years * other.eligible[sex];
  }
}

void Recorder::TieCount::append_to(std::vector<double>& row) const {
  row.insert(row.end(),
             {ends / (eligible[0] + eligible[1]), concurrent[0] / eligible[0],
              concurrent[1] / eligible[1], mixed_ties > 0 ? gap_sum / mixed_ties : missing});
}

Recorder::TieCount Recorder::count_ties(const World& world) const {
  const Network& network = world.network;
  double ties = 0;
  double mixed = 0;
  for (std::size_t layer = 0; layer < network.layers(); ++layer) {
    ties += static_cast<double>(network.ties(layer));
    mixed += mixed_ties_[layer].of(network.tallies_of(layer));
  }
  return {2 * ties,
          network.age_gap_sum(),
          mixed,
          {network.concurrent_of_sex(false), network.concurrent_of_sex(true)},
          {network.eligible_of_sex(false), network.eligible_of_sex(true)}};
}

Recorder::BySex Recorder::census(const World& world) {
  const auto men = static_cast<double>(world.people.men());
  const auto of_sex = [&](bool male, double people) {
    return Count{people, world.counts().with(Flag::infected(), male), world.infections(male)};
  };
  return {of_sex(false, static_cast<double>(world.people.size()) - men), of_sex(true, men)};
}

void Recorder::extend_row(const BySex& heads, double now) {
  for (const std::size_t sex : {0, 1}) row_[sex].add(row_last_[sex], heads[sex], now - row_time_);
  row_last_ = heads;
  row_time_ = now;
}

void Recorder::observe(const Plan& plan, const World& world) {
  const double years = world.now - time_;
  const double in_window = std::min(years, world.now - (plan.horizon - plan.window.years));
  const BySex heads = census(world);
  extend_row(heads, world.now);
  for (const std::size_t sex : {0, 1}) {
    const Count& now = heads[sex];
    year_[sex].add(last_[sex], now, years);
    if (in_window > 1e-9) window_[sex].add(last_[sex], now, years);
    person_years_ += years * (last_[sex].people + now.people) / 2;
    last_[sex] = now;
  }
  if (in_window > 1e-9) {
    window_ties_.add(count_ties(world), years);
    window_years_ += years;
  }
  time_ = world.now;
}

void Recorder::append_epidemic(const BySex& heads, const BySex& exposure,
                               std::vector<double>& row) {
  row.insert(row.end(), {(heads[0] + heads[1]).prevalence(),
                         (exposure[0] + exposure[1]).incidence(), heads[0].prevalence(),
                         exposure[0].incidence(), heads[1].prevalence(), exposure[1].incidence()});
}

void Recorder::append_modules(const Plan& plan, World& world, bool in_series,
                              std::vector<double>& row) {
  for (std::size_t slot = 0; slot < plan.modules.size(); ++slot) {
    const ModulePlan& module = plan.modules[slot];
    const std::size_t start = row.size();
    const std::size_t kept = in_series ? module.yearly : module.outcomes.size();
    if (kept == 0) continue;
    row.resize(start + module.outcomes.size());
    Module* running = world.module(slot);
    if (auto* by_row = in_series ? dynamic_cast<SeriesMeasure*>(running) : nullptr) {
      by_row->measure_row(world, std::span(row).subspan(start));
    } else if (running != nullptr) {
      running->measure(world, std::span(row).subspan(start));
    }
    row.resize(start + kept);
  }
}

void Recorder::close_row(const Plan& plan, World& world) {
  if (next_row() == next_year_end()) {
    observe(plan, world);
    years_.push_back(year_[0] + year_[1]);
    prevalences_.push_back((last_[0] + last_[1]).prevalence());
    year_ = {};
  } else {
    extend_row(census(world), world.now);
  }
  const bool epidemic = plan.purpose == Plan::Purpose::epidemic;
  if (epidemic) append_epidemic(row_last_, row_, series_);
  series_.push_back(static_cast<double>(world.people.size()));
  count_ties(world).append_to(series_);
  if (epidemic) {
    series_.push_back((world.aids_deaths() - deaths_before_) / (row_[0] + row_[1]).people);
  }
  append_modules(plan, world, true, series_);
  deaths_before_ = world.aids_deaths();
  row_ = {};
  ++rows_;
}

double Recorder::recent_incidence(const Plan& plan) const {
  const auto count =
      std::min(static_cast<std::ptrdiff_t>(std::ceil(plan.window.years)), std::ssize(years_));
  return std::accumulate(years_.end() - count, years_.end(), year_[0] + year_[1]).incidence();
}

/// The least-squares slope of prevalence, times the span.
double Recorder::drift() const {
  if (prevalences_.size() <= stability_years) return missing;
  double products = 0;
  double squares = 0;
  for (std::size_t i = 0; i <= stability_years; ++i) {
    const double centred = static_cast<double>(i) - stability_years / 2.0;
    products += centred * prevalences_[prevalences_.size() - 1 - stability_years + i];
    squares += centred * centred;
  }
  return products / squares * stability_years;
}

void Recorder::finish(const Plan& plan, World& world, Run& run) {
  std::vector<double>& row = run.outcomes;
  const bool epidemic = plan.purpose == Plan::Purpose::epidemic;
  if (epidemic) append_epidemic(window_, window_, row);
  row.push_back((window_[0] + window_[1]).people / window_years_);
  window_ties_.append_to(row);
  row.push_back(person_years_);
  if (epidemic) {
    const Count end = last_[0] + last_[1];
    row.insert(row.end(),
               {end.infected == 0 ? 1.0 : 0.0, drift(), end.infections, world.aids_deaths()});
  }
  append_modules(plan, world, false, row);
  run.series = std::move(series_);
  run.workings.add(run_scope, Scope::of(plan));
  // Infections with no time at risk, for one, are undefined rather than infinite.
  for (std::vector<double>* numbers : {&run.outcomes, &run.series}) {
    std::replace_if(
        numbers->begin(), numbers->end(), [](double value) { return !std::isfinite(value); },
        missing);
  }
}

}  // namespace epitie
