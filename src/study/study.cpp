#include "study/study.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/random.hpp"
#include "core/text.hpp"
#include "study/analysis/collector.hpp"
#include "study/design/checks/notice_list.hpp"
#include "study/execution/input_copies.hpp"
#include "study/execution/record.hpp"
#include "study/execution/runner.hpp"

namespace epitie::study {
namespace {

/// Rethrows the error in hand, saying which scenario and sample it belongs to.
[[noreturn]] void rethrow_at(const Plan& plan, std::size_t scenario, std::size_t sample) {
  std::vector<std::string> parts{plan.describe(scenario)};
  if (plan.sampler.active()) parts.push_back(fmt::format("sample {}", sample + 1));
  std::erase(parts, "");
  const std::string place = parts.empty() ? "" : "\n  at " + join(parts);
  try {
    throw;
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    std::string advice;
    const std::optional<std::string>& draws = plan.settings.uncertainty.draws;
    if (draws && message.starts_with(*draws)) throw;
    if (message.find("unknown key") != std::string_view::npos) {
      const bool in_rows = plan.settings.rows.file && message.starts_with(*plan.settings.rows.file);
      throw InputError(
          "{}{}", message,
          in_rows ? "\n  list a column that is no key in rows.labels or rows.ignore" : "");
    }
    for (const std::string& key : plan.sampler.keys()) {
      if (message.find(key + " = ") == std::string_view::npos) continue;
      advice = "; a distribution can be cut short with `within = [low, high]`";
    }
    throw InputError("{}{}{}", message, place, advice);
  } catch (const RunError& error) {
    throw RunError("{}{}", error.what(), place);
  }
}

/// The first scenario is read with the study's own keys known, so that they can be suggested.
void check_first_scenario(const Plan& plan) {
  const Value keys = plan.values(0, plan.sampled(0, 0), 0);
  const ParameterReader reader(keys, false, plan.table_reader);
  for (const std::string& key : study_keys()) reader.has(key);
  try {
    plan.read(reader);
  } catch (const InputError&) {
    rethrow_at(plan, 0, 0);
  }
}

/// Changes with the name or year of any number that the point's runs give.
std::uint64_t layout_of(const Point& point) {
  std::uint64_t hash = 0;
  for (const std::unique_ptr<Setup>& setup : point.setups) {
    for (const std::vector<Outcome>& outcomes : {setup->outcomes(), setup->series_outcomes()}) {
      for (const Outcome& outcome : outcomes) hash = scramble(hash ^ stable_hash(outcome.name));
    }
    for (const double year : setup->series_years()) {
      hash = scramble(hash ^ std::bit_cast<std::uint64_t>(year));
    }
  }
  return hash;
}

/// Tells `notices` what the scenarios' readers say.
void check_scenarios(const Plan& plan, const Options& options, NoticeList& notices) {
  check_first_scenario(plan);
  // Reading a deterministic model costs as much as running it, so only its extremes are read twice.
  std::vector<std::size_t> samples = plan.sampler.extremes();
  if (!plan.model.deterministic) {
    samples.resize(plan.sampler.size());
    std::iota(samples.begin(), samples.end(), 0);
  }
  const auto layout_at = [&](std::size_t scenario, std::optional<std::size_t> sample) {
    Context{.stop = options.stop}.check_stop();
    try {
      if (sample) {
        const Point point = plan.point(scenario, plan.sampled(scenario, *sample));
        notices.add_columns(point);
        return layout_of(point);
      }
      const Point typical = plan.typical_point(scenario);
      notices.add(scenario, typical);
      return layout_of(typical);
    } catch (const InputError&) {
      rethrow_at(plan, scenario, sample.value_or(0));
    }
  };
  Workers workers(options.threads);
  std::vector<std::uint64_t> layouts(plan.scenarios);
  workers.for_each(plan.scenarios, [&](std::size_t i) { layouts[i] = layout_at(i, std::nullopt); });
  if (!plan.sampler.active()) return;
  workers.for_each(plan.scenarios * samples.size(), [&](std::size_t i) {
    const std::size_t scenario = i / samples.size();
    if (layout_at(scenario, samples[i % samples.size()]) != layouts[scenario]) {
      throw InputError("{}", unlike_samples);
    }
  });
}

Batch whole_batch(const Plan& plan, const InputWatch& inputs) {
  const std::size_t samples = plan.sampler.size();
  return {.end = plan.runs(),
          .replicates = plan.replicates,
          .prepare_ahead = !plan.sampler.active(),
          .quick = plan.model.deterministic,
          .inputs = inputs,
          .make =
              [&plan, samples](std::size_t i) {
                return plan.point(i / samples, plan.sampled(i / samples, i % samples));
              },
          // Scenarios share their random numbers; the samples of one scenario do not.
          .replicate = [&plan](std::size_t run) { return run % plan.runs_per_scenario() + 1; },
          .on_failure = [&plan,
                         samples](std::size_t i) { rethrow_at(plan, i / samples, i % samples); }};
}

}  // namespace

Study::Study(const Value& scenario, const std::vector<Model>& models, Kind kind,
             const Options& options, const TableReader& tables)
    : kind_(kind) {
  Model model = find_model(scenario, models);
  if (kind == Kind::diagnose) {
    if (!model.read_diagnosis) {
      throw InputError("model = \"{}\" has no network to diagnose; use `epitie run`", model.name);
    }
    model.read = model.read_diagnosis;
  }
  const auto plan = std::make_shared<Plan>(scenario, model, tables);
  plan_ = plan;
  NoticeList notices(*plan);
  check_scenarios(*plan, options, notices);
  const std::vector<std::string> noticed = notices.warnings();
  Record record = make_record(scenario, *plan_);
  record.scenario.take("calibration");
  record_ = record.text();
  watch_ = record.watch;
  // A swept path is also a label, which has to be the same when the record is run.
  const Value absolute = with_absolute_paths(scenario, record.files);
  const auto differs = [&](const char* key) {
    return scenario.child(key) != nullptr && !(*scenario.child(key) == *absolute.child(key));
  };
  if (differs("sweep") || differs("one_way")) *plan = Plan(absolute, model, tables);
  label_inputs_by_copies(*plan, record.files);
  plan->warnings.insert(plan->warnings.end(), noticed.begin(), noticed.end());
  std::ranges::copy(notices.columns_read(), std::back_inserter(plan->columns_read));
}

std::size_t Study::runs() const { return plan_->runs(); }

std::string Study::identity() const { return work_identity(kind(), record_, plan_->table_reader); }

Results Study::run(const Options& options) const {
  Runner runner(options);
  runner.expect(runs());
  return run(runner, 0);
}

Results Study::run(Runner& runner, std::size_t saved_from) const {
  const Plan& plan = *plan_;
  Collector collector(plan, runner.options());
  Batch batch = whole_batch(plan, watch_);
  batch.saved_from = saved_from;
  batch.take = [&](std::size_t run, std::vector<Run>& runs) {
    // The collector reads each scenario once more, at its first run.
    if (run % plan.runs_per_scenario() == 0) watch_.check();
    collector.take(run, runs);
  };
  runner.run(batch);

  Results results = collector.finish();
  results.kind = kind();
  results.title = plan.settings.title;
  results.files["scenario.toml"] = record_;
  results.facts["model"] = plan.model.name;
  results.facts["deterministic"] = plan.model.deterministic ? "true" : "false";
  results.facts["seed"] = std::to_string(plan.settings.seed);
  results.facts["scenarios"] = std::to_string(plan.scenarios);
  results.facts["samples"] = std::to_string(plan.sampler.size());
  results.facts["replicates"] = std::to_string(plan.replicates);
  results.facts["labels"] = join(plan.columns(), "\n");
  results.facts["sampled"] = join(plan.sampler.keys(), "\n");
  for (const std::string& line : plan.columns_read) note_columns(results, line);
  return results;
}

Results Study::saved_tables(const Journal& journal, const Options& options) const {
  Collector collector(*plan_, options, Collector::Runs::some);
  for (std::size_t run = 0; run < runs(); ++run) {
    if (!journal.has(run)) continue;
    Context{.stop = options.stop}.check_stop();
    std::vector<Run> saved = journal.load(run);
    collector.take(run, saved);
  }
  return collector.finish();
}

void Study::run_shard(Shard shard, const Options& options) const {
  Batch batch = whole_batch(*plan_, watch_);
  batch.first = shard.first(runs());
  batch.end = shard.end(runs());
  Runner runner(options);
  runner.expect(batch.end - batch.first);
  runner.run(batch);
}

}  // namespace epitie::study
