#pragma once

#include <chrono>
#include <string>

#include "study/options.hpp"

namespace epitie::cli {

/// Progress on standard error: one line that is redrawn on a terminal, and a new line now and then
/// in a log. Work that is over at once shows nothing.
class ProgressBar {
 public:
  /// `saved` runs were done before, and so say nothing of the time that is left.
  explicit ProgressBar(std::size_t saved = 0);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(const study::Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  std::size_t saved_;
  bool terminal_;
  bool drawn_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_ = start_;
  double preparing_ = 0;  ///< seconds
  std::string activity_;
};

}  // namespace epitie::cli
