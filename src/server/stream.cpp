#include "server/stream.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

#include "server/messages.hpp"

namespace epitie::server {

void stream_study(const study::Study& work, study::Options options,
                  std::chrono::milliseconds time_limit, const Send& send) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline = Clock::now() + time_limit;
  std::atomic<bool> stop = false;
  std::mutex sending;
  const auto say = [&](const std::string& line) {
    const std::lock_guard lock(sending);
    if (!send(line)) stop = true;
  };
  // Only a write shows that the reader has gone, so blank lines go out while a long run is silent.
  const std::jthread heartbeat([&](const std::stop_token& finished) {
    std::condition_variable_any pause;
    std::unique_lock lock(sending);
    while (!pause.wait_for(lock, finished, std::chrono::milliseconds(20),
                           [&] { return finished.stop_requested(); })) {
      if (!send("\n") || Clock::now() > deadline) stop = true;
    }
  });

  options.stop = &stop;
  options.on_progress = [&](const study::Progress& progress) {
    if (!progress.activity.empty()) say(text_message("activity", progress.activity));
  };
  options.on_run = [&](const study::FinishedRun& run) { say(run_message(run, work.runs())); };
  say(text_message("scenario", work.record()));
  try {
    say(results_message(work.run(options)));
  } catch (const Cancelled&) {
    say(text_message("error", fmt::format("the explorer stops work after {:g} seconds; download "
                                          "the scenario and use `epitie run`",
                                          std::chrono::duration<double>(time_limit).count())));
  } catch (const std::exception& error) {
    say(text_message("error", error.what()));
  }
}

}  // namespace epitie::server
