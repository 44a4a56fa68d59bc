#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

#include "core/model.hpp"

namespace epitie::study {

class Journal;

struct Progress {
  std::size_t done = 0;
  std::size_t total = 0;  ///< 0 when it is not known
  std::string activity;   ///< what is being prepared, or empty while runs go on
};

struct FinishedRun {
  std::size_t scenario = 0;     ///< counting from 0, in the order of the result files
  std::size_t alternative = 0;  ///< 0 is the baseline
  std::uint64_t replicate = 1;
  const Setup& setup;
  const Run& run;
};

/// How to carry a study out. None of it changes the results. A callback may come from any of the
/// study's threads, but never while another is running; it may throw to end the study.
struct Options {
  std::size_t threads = 0;                  ///< 0 for every core
  Cache* cache = nullptr;                   ///< keeps fits from one study to the next
  const std::atomic<bool>* stop = nullptr;  ///< once it is true, the study throws Cancelled
  std::function<void(const Progress&)> on_progress;
  std::function<void(const FinishedRun&)> on_run;  ///< in the order of the result files
  /// Takes the rows of a table that grows too large to hold. Such a table is left out of the
  /// results and named in their fact `streamed`. If this is empty, every table is held.
  std::function<void(const std::string& name, const Table& rows)> on_overflow;
  Journal* journal = nullptr;  ///< runs are saved to it, and those it holds are not repeated
};

}  // namespace epitie::study
