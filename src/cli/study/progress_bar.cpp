#include "cli/study/progress_bar.hpp"

#include <algorithm>
#include <cstdio>

#include "cli/output.hpp"
#include "platform/process.hpp"

namespace epitie::cli {
namespace {

std::string rough_time(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", seconds);
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

/// `running` leaves out the time before the first run ended, which went on preparing.
std::string bar_line(const study::Progress& progress, std::size_t saved, double seconds,
                     double running) {
  if (progress.total == 0) return fmt::format("{} runs, {}", progress.done, rough_time(seconds));
  constexpr std::size_t width = 24;
  const std::size_t done = std::min(progress.done, progress.total);
  std::string line =
      fmt::format("[{:.<{}}] {}/{} runs", std::string(width * done / progress.total, '#'), width,
                  done, progress.total);
  if (done == progress.total) return line + " in " + rough_time(seconds);
  if (done < saved + 2 || running < 0.5) return line;
  const double each = running / static_cast<double>(done - saved);
  return line + ", about " + rough_time(each * static_cast<double>(progress.total - done)) +
         " left";
}

}  // namespace

ProgressBar::ProgressBar(std::size_t saved) : saved_(saved), terminal_(messages_go_to_terminal()) {}

ProgressBar::~ProgressBar() {
  if (drawn_ && terminal_) std::fputc('\n', stderr);
}

void ProgressBar::show(const study::Progress& progress) {
  const Clock::time_point now = Clock::now();
  const double seconds = std::chrono::duration<double>(now - start_).count();
  if (progress.done <= saved_ + 1) preparing_ = seconds;
  const double wait = terminal_ ? 0.1 : std::clamp(seconds / 2, 1.0, 300.0);
  const bool news = !progress.activity.empty() && progress.activity != activity_ && !drawn_;
  const bool ended = drawn_ && progress.done == progress.total;
  if (!news && !ended && std::chrono::duration<double>(now - last_).count() < wait) return;
  last_ = now;
  drawn_ = true;
  activity_ = progress.activity;
  const std::string line = activity_.empty()
                               ? bar_line(progress, saved_, seconds, seconds - preparing_)
                               : printable(activity_) + "...";
  std::fputs((terminal_ ? fmt::format("\r{:.79}\x1b[K", line) : line + "\n").c_str(), stderr);
}

}  // namespace epitie::cli
