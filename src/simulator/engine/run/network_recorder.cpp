#include "simulator/engine/run/network_recorder.hpp"

#include <algorithm>
#include <map>

#include "core/text.hpp"
#include "simulator/engine/run/realised.hpp"
#include "stats/summary.hpp"

namespace epitie {
namespace {

using Field = double NetworkRow::*;

Summary across_runs(std::span<const Run> runs, std::size_t row, Field field) {
  std::vector<double> values;
  for (const Run& run : runs) {
    const double value = run.workings.at(network_rows, row).*field;
    if (std::isfinite(value)) values.push_back(value);
  }
  return summarise(std::move(values));
}

/// A mean of equal targets, without the rounding error of the averaging.
double tidied(double target) {
  return parse_number(fmt::format("{:.11g}", target)).value_or(missing);
}

struct RowSummary {
  double target, mean, sd;
  bool strays;
};

/// `least_scale` keeps "10% of the target" meaningful for a target near 0 that may have either
/// sign.
RowSummary summarise_row(std::span<const Run> runs, std::size_t row, double least_scale) {
  const Summary whole = across_runs(runs, row, &NetworkRow::whole_mean);
  const double sd = std::sqrt(std::max(
      across_runs(runs, row, &NetworkRow::whole_square).mean - whole.mean * whole.mean, 0.0));
  const auto off = [&](Field value, Field target) {
    const Summary seen = across_runs(runs, row, value);
    const double wanted = across_runs(runs, row, target).mean;
    const double counting =
        std::abs(wanted) /
        std::sqrt(std::abs(across_runs(runs, row, &NetworkRow::target_count).mean));
    // Few runs say little of their own spread, so the error of a Poisson count stands in.
    const double spread = seen.n >= 10 ? seen.sd : std::fmax(seen.sd, std::min(sd, counting));
    return std::abs(seen.mean - wanted) - 3 * spread / std::sqrt(seen.n) >
           0.1 * std::max(std::abs(wanted), least_scale);
  };
  return {tidied(across_runs(runs, row, &NetworkRow::whole_target).mean), whole.mean, sd,
          off(&NetworkRow::whole_mean, &NetworkRow::whole_target) ||
              off(&NetworkRow::window_mean, &NetworkRow::window_target)};
}

/// Why a layer's ties may miss their duration, and what the user can do.
std::string duration_advice(const LayerSpec& spec, bool too_short) {
  const std::string prefix = "network." + toml_key(spec.name) + ".";
  if (spec.has_given_exit_rate) {
    return fmt::format(
        "People who leave the layer or change group end ties too, at another rate than "
        "{}exit_rate. Leave that key out, and the run follows the true rate",
        prefix);
  }
  if (!too_short) return "";
  return fmt::format(
      "People die, leave the layer or change group so fast that this alone ends ties sooner; "
      "shorten {}duration",
      prefix);
}

}  // namespace

void NetworkRecorder::Mean::add(double sampled, double wanted, double years) {
  if (!std::isfinite(sampled)) return;
  weight += years;
  value += years * sampled;
  square += years * sampled * sampled;
  target += years * wanted;
}

NetworkRecorder::NetworkRecorder(const Plan& plan, const World& world)
    : targets_(plan, world), duration_requests_(plan.network.layers.size()) {
  const Fit& fit = *plan.fit;
  for (std::size_t i = 0; i < plan.network.statistics.size(); ++i) {
    const Statistic& statistic = plan.network.statistics[i];
    Tracked& tracked = statistics_.emplace_back();
    const bool was_fitted = std::any_of(fit.goals.begin(), fit.goals.end(),
                                        [&](const Goal& goal) { return goal.statistic == i; });
    if (was_fitted || statistic.coefficient) tracked.coefficient = fit.coefficients[i];
    if (statistic.counts_all_ties)
      tracked.coefficient -= std::log(world.network.eligible(statistic.layer));
    if (statistic.target) tracked.count = statistic.target(world.values) * world.network.base(i);
  }
  for (std::size_t goal = 0; goal < fit.goals.size(); ++goal) {
    const std::size_t i = fit.goals[goal].statistic;
    // A base of ties is random at any one moment, so take its mean.
    if (!plan.network.statistics[i].base_of_tie) continue;
    const auto size = static_cast<double>(plan.population->size);
    statistics_[i].count =
        fit.goals[goal].target * fit.bases[goal] * std::max(size / Fit::sample_limit, 1.0);
  }
  sort_ties_by_duration(plan);
  for (DurationClass& each : classes_)
    each.ended = each.ties.of(world.network.endings_of(each.layer));
  for (Request& request : duration_requests_) request.begin_step(world);
}

void NetworkRecorder::sort_ties_by_duration(const Plan& plan) {
  for (std::size_t layer = 0; layer < plan.network.layers.size(); ++layer) {
    const Structure& structure = plan.fit->structure->block(plan.fit->structure->block_of(layer));
    const VaryingId id = plan.network.layers[layer].duration;
    const Varying& duration = plan.values[id];
    std::map<std::pair<std::size_t, std::size_t>, DurationClass> found;
    structure.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
      const std::pair parts{duration.part_of(one), duration.part_of(other)};
      const std::size_t part = std::min(parts.first, parts.second);
      found
          .try_emplace(parts,
                       DurationClass{durations_.size() + part, id, one, other, {}, layer, part})
          .first->second.ties.terms.emplace_back(structure.tie_tally(layer, pair), 1);
    });
    if (plan.network.layers[layer].of_contacts) found.clear();
    for (auto& entry : found) classes_.push_back(std::move(entry.second));
    durations_.resize(durations_.size() + duration.parts.size());
  }
}

void NetworkRecorder::observe_durations(const Plan& plan, const World& world) {
  const double years = world.now - durations_seen_at_;
  if (years < between_looks_ && !ends_a_year(plan, durations_seen_at_, world.now)) return;
  between_looks_ = 27 / days_per_year;
  durations_seen_at_ = world.now;
  for (DurationClass& each : classes_) {
    const double duration = world.values[each.duration].of_tie(each.one, each.other);
    between_looks_ = std::min(between_looks_, duration / 4);
    const double ties = each.ties.of(world.network.tallies_of(each.layer));
    const double before =
        std::exchange(each.ended, each.ties.of(world.network.endings_of(each.layer)));
    const double expected = ties * years / duration;
    // A look at brief ties tells their number only roughly.
    duration_requests_[each.layer].add(
        world, each.part,
        {ties * years, expected, each.ended - before,
         (expected + each.ended - before) * (1 + years / duration) / 2});
  }
  for (Request& request : duration_requests_) request.begin_step(world);
}

void NetworkRecorder::observe(const Plan& plan, const World& world) {
  targets_.observe(plan, world);
  observe_durations(plan, world);
  const double years = world.now - sampled_at_;
  if (years < std::min(27 / days_per_year, plan.horizon / 200) && world.now < plan.horizon) return;
  sampled_at_ = world.now;
  for (std::size_t i = 0; i < statistics_.size(); ++i) {
    const Statistic& statistic = plan.network.statistics[i];
    const double value = targets_.value_of(plan, world, i);
    const double target = statistic.target ? statistic.target(world.values) : missing;
    statistics_[i].whole.add(value, target, years);
    if (world.now > plan.horizon - plan.window.years)
      statistics_[i].window.add(value, target, years);
  }
  for (DurationRow& row : durations_) row.endings = 0;
  for (const DurationClass& each : classes_) {
    const double tie_years = years * each.ties.of(world.network.tallies_of(each.layer));
    DurationRow& row = durations_[each.row];
    row.tie_years += tie_years;
    row.expected_endings += tie_years / world.values[each.duration].of_tie(each.one, each.other);
    row.endings += each.ties.of(world.network.endings_of(each.layer));
  }
}

void NetworkRecorder::finish(Run& run) const {
  for (const auto& [whole, window, coefficient, count] : statistics_) {
    run.workings.add(network_rows, {whole.value / whole.weight, whole.square / whole.weight,
                                    whole.target / whole.weight, window.value / window.weight,
                                    window.target / window.weight, coefficient, count});
  }
  for (const DurationRow& row : durations_) {
    const double days = row.endings > 0 ? days_per_year * row.tie_years / row.endings : missing;
    run.workings.add(network_rows,
                     {days, days * days, days_per_year * row.tie_years / row.expected_endings,
                      missing, missing, missing, row.endings});
  }
}

void NetworkRecorder::finish_requests(const Plan& plan, Run& run) const {
  targets_.finish(plan, run);
  for (std::size_t layer = 0; layer < duration_requests_.size(); ++layer) {
    const LayerSpec& spec = plan.network.layers[layer];
    const std::string prefix = "network." + toml_key(spec.name) + ".";
    Request::Terms terms = Request::terms_for(plan.values[spec.duration], Request::Kind::duration);
    terms.tolerance = terms.drift = 0.2;
    if (spec.forms_ties) {
      terms.if_below = duration_advice(spec, true);
      terms.if_above = duration_advice(spec, false);
    } else {
      // Here the duration is that of a tie which no exit cuts short.
      for (Request::Row& row : terms.rows) row.below = Request::Warn::never;
      terms.if_above =
          fmt::format("Ties last at least a step; set {}ending = \"continuous\"", prefix);
    }
    duration_requests_[layer].finish(run, terms);
  }
}

Results NetworkRecorder::conclude(const Plan& plan, std::span<const Run> runs) {
  Results results = conclude_requests(runs, plan.horizon == plan.years);
  const auto is_reported = [yearly = results.warnings](const std::string& key) {
    return std::ranges::any_of(
        yearly, [&](const std::string& warning) { return warning.starts_with(key + " "); });
  };
  Table& table = results.tables["network"] =
      Table({"layer", "statistic", "target", "coefficient", "mean", "sd", "target_count"});
  std::size_t duration_row = plan.network.statistics.size();
  for (std::size_t layer = 0; layer < plan.network.layers.size(); ++layer) {
    const LayerSpec& spec = plan.network.layers[layer];
    const std::string prefix = "network." + toml_key(spec.name) + ".";
    for (std::size_t row = 0; row < plan.network.statistics.size(); ++row) {
      const Statistic& statistic = plan.network.statistics[row];
      if (statistic.layer != layer) continue;
      const RowSummary summary =
          summarise_row(runs, row, statistic.numeric && !statistic.numeric->absolute ? 1 : 0);
      table.add_row({spec.name, statistic.name, summary.target,
                     across_runs(runs, row, &NetworkRow::fitted).mean, summary.mean, summary.sd,
                     across_runs(runs, row, &NetworkRow::target_count).mean});
      // A rate has its own check, and the ties that it builds up are meant to lag behind it.
      if (!summary.strays || statistic.is_rate || is_reported(TargetRequests::key_of(plan, row)))
        continue;
      results.warnings.push_back(fmt::format(
          "{} strays more than 10% from its target (see network.csv and series.csv). {}",
          plan.network.key_of(row), TargetRequests::advice(plan, statistic)));
    }
    const std::vector<Varying::Part>& parts = plan.values[spec.duration].parts;
    for (const Varying::Part& part : parts) {
      const RowSummary summary = summarise_row(runs, duration_row++, 0);
      if (spec.of_contacts || (std::isnan(summary.target) && parts.size() > 1)) continue;
      const std::string name = parts.size() == 1 ? "duration" : subkey("duration", part.name);
      table.add_row({spec.name, name, summary.target, missing, summary.mean, summary.sd, missing});
      if (!summary.strays || !spec.forms_ties || is_reported(prefix + "duration")) continue;
      const std::string advice = duration_advice(spec, summary.mean < summary.target);
      results.warnings.push_back(
          fmt::format("{}{} strays more than 10% from its target (see network.csv){}{}", prefix,
                      name, advice.empty() ? "" : ". ", advice));
    }
  }
  return results;
}

}  // namespace epitie
