#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "platform/workers.hpp"
#include "study/design/plan.hpp"
#include "study/execution/input_watch.hpp"
#include "study/options.hpp"

namespace epitie::study {

using epitie::Workers;  // its name in release 0.1.0

/// Runs `first` to `end` - 1, where run r is of point r / `replicates`.
struct Batch {
  std::size_t first = 0;
  std::size_t end = 0;
  std::size_t replicates = 1;
  std::size_t saved_from = 0;  ///< added to a run's number in the journal
  /// Prepare many points before any is run, so that one which cannot be prepared is refused early.
  bool prepare_ahead = false;
  bool quick = false;  ///< runs take microseconds, as a deterministic model's do
  InputWatch inputs;   ///< checked once points are made, before any is run
  std::function<Point(std::size_t point)> make;
  std::function<std::uint64_t(std::size_t run)> replicate;
  /// Called when a point cannot be made, prepared or run, inside the handler of that error. It may
  /// throw; if it returns, the runs are empty.
  std::function<void(std::size_t point)> on_failure;
  /// Gets each run's baseline and alternatives, in order. If it is empty, runs are only saved.
  std::function<void(std::size_t run, std::vector<Run>& runs)> take;
};

/// Prepares points and runs them on all threads, saving each run and reporting progress.
class Runner {
 public:
  explicit Runner(const Options& options);

  void run(const Batch& batch);
  /// Sets the number of runs that progress is measured against.
  void expect(std::size_t runs) { progress_.total = runs; }
  std::size_t done() const { return progress_.done; }
  const Options& options() const { return options_; }

 private:
  bool is_saved(const Batch& batch, std::size_t run) const;
  Context context(std::uint64_t seed);
  Point prepare(const Batch& batch, std::size_t point);
  std::vector<Point> prepare_points(const Batch& batch, std::size_t first, std::size_t end);
  std::vector<Run> obtain(const Batch& batch, std::size_t run, const Point& point);
  void run_wave(const Batch& batch, std::size_t first, std::size_t end);

  const Options& options_;
  Workers workers_;
  Cache own_cache_{64};
  std::mutex calling_back_;
  Progress progress_;
};

}  // namespace epitie::study
