#include "study/execution/runner.hpp"

#include <algorithm>
#include <chrono>

#include "study/execution/journal.hpp"

namespace epitie::study {
namespace {

using Clock = std::chrono::steady_clock;

/// Lets the batch decide about a model's refusal or failure. Any other error ends the study.
template <typename Action>
void attempt_point(const Batch& batch, std::size_t point, Action action) {
  try {
    action();
  } catch (const InputError&) {
    batch.on_failure(point);
  } catch (const RunError&) {
    batch.on_failure(point);
  }
}

}  // namespace

Runner::Runner(const Options& options) : options_(options), workers_(options.threads) {}

bool Runner::is_saved(const Batch& batch, std::size_t run) const {
  return options_.journal != nullptr && options_.journal->has(batch.saved_from + run);
}

Context Runner::context(std::uint64_t seed) {
  return {.seed = seed,
          .cache = options_.cache != nullptr ? options_.cache : &own_cache_,
          .stop = options_.stop,
          .parallel = [this](std::size_t count,
                             const Workers::Body& body) { workers_.for_each_nested(count, body); },
          .announce =
              [this](const std::string& activity) {
                const std::lock_guard lock(calling_back_);
                if (options_.on_progress) {
                  options_.on_progress({progress_.done, progress_.total, activity});
                }
              }};
}

Point Runner::prepare(const Batch& batch, std::size_t point) {
  std::size_t run = std::max(batch.first, point * batch.replicates);
  const std::size_t end = std::min(batch.end, (point + 1) * batch.replicates);
  while (run < end && is_saved(batch, run)) ++run;
  Point prepared;
  if (run == end) return prepared;
  if (options_.journal != nullptr) options_.journal->require_own_runs();
  attempt_point(batch, point, [&] {
    Point made = batch.make(point);
    const Context lent = context(made.seed);
    lent.check_stop();
    for (std::size_t arm = 0; arm < made.setups.size(); ++arm) {
      try {
        made.setups[arm]->prepare(lent);
      } catch (const InputError& error) {
        if (arm == 0 || arm >= made.names.size()) throw;
        throw InputError("{}\n  in the alternative {}", error.what(), made.names[arm]);
      }
    }
    prepared = std::move(made);
  });
  return prepared;
}

std::vector<Point> Runner::prepare_points(const Batch& batch, std::size_t first, std::size_t end) {
  std::vector<Point> points(end - first);
  try {
    workers_.for_each(points.size(), [&](std::size_t i) { points[i] = prepare(batch, first + i); });
  } catch (const InputError&) {
    batch.inputs.check();  // the scenario is not at fault if a file changed under it
    throw;
  }
  batch.inputs.check();
  return points;
}

std::vector<Run> Runner::obtain(const Batch& batch, std::size_t run, const Point& point) {
  const Context lent = context(point.seed);
  lent.check_stop();
  std::vector<Run> runs;
  if (is_saved(batch, run)) {
    return batch.take ? options_.journal->load(batch.saved_from + run) : runs;
  }
  const Clock::time_point start = Clock::now();
  attempt_point(batch, run / batch.replicates, [&] {
    if (point.setups.size() == 1) runs.push_back(point.setups[0]->run(lent, batch.replicate(run)));
    if (point.setups.size() <= 1) return;
    std::vector<const Setup*> others;
    for (std::size_t i = 1; i < point.setups.size(); ++i) others.push_back(point.setups[i].get());
    runs = point.setups[0]->run_with(lent, batch.replicate(run), others);
  });
  if (options_.journal != nullptr) {
    options_.journal->save(batch.saved_from + run, runs,
                           Clock::now() - start < std::chrono::microseconds(500));
  }
  return runs;
}

void Runner::run_wave(const Batch& batch, std::size_t first, std::size_t end) {
  const std::size_t first_point = first / batch.replicates;
  const std::vector<Point> points =
      prepare_points(batch, first_point, (end - 1) / batch.replicates + 1);

  // Quick runs go through the threads in groups, which spreads the cost of handing them over.
  const std::size_t group =
      batch.quick ? std::clamp<std::size_t>((end - first) / workers_.window(), 1, 32) : 1;
  std::vector<std::vector<Run>> slots(workers_.window() * group);
  const auto each_run = [&](std::size_t index, const auto& action) {
    const std::size_t start = first + index * group;
    for (std::size_t run = start; run < std::min(end, start + group); ++run) {
      action(run, slots[(run - first) % slots.size()]);
    }
  };
  const auto work = [&](std::size_t index) {
    each_run(index, [&](std::size_t run, std::vector<Run>& slot) {
      slot = obtain(batch, run, points[run / batch.replicates - first_point]);
    });
  };
  const auto finish = [&](std::size_t index) {
    const std::lock_guard lock(calling_back_);
    each_run(index, [&](std::size_t run, std::vector<Run>& slot) {
      if (batch.take) batch.take(run, slot);
      slot.clear();
      ++progress_.done;
    });
    if (options_.on_progress) options_.on_progress(progress_);
  };
  workers_.in_order((end - first + group - 1) / group, work, finish);
}

void Runner::run(const Batch& batch) {
  // Points are held a wave at a time. Waves grow for as long as they are soon over.
  constexpr std::size_t most_points = 1024;
  std::size_t points = batch.prepare_ahead ? most_points : 4 * workers_.threads();
  for (std::size_t first = batch.first; first < batch.end;) {
    const Clock::time_point start = Clock::now();
    const std::size_t end =
        std::min(batch.end, (first / batch.replicates + points) * batch.replicates);
    run_wave(batch, first, end);
    first = end;
    if (points < most_points && Clock::now() - start < std::chrono::seconds(2)) points *= 2;
  }
  if (options_.journal != nullptr) options_.journal->flush();
}

}  // namespace epitie::study
