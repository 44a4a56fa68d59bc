#include "platform/workers.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "platform/process.hpp"

namespace epitie {
namespace {

void run_each(tbb::task_arena& arena, std::size_t count, const Workers::Body& body) {
  std::atomic<std::size_t> first_failed = count;
  std::exception_ptr failure;
  std::mutex failing;
  const auto attempt = [&](std::size_t index) {
    if (index > first_failed.load(std::memory_order_relaxed)) return;
    try {
      body(index);
    } catch (...) {
      const std::lock_guard lock(failing);
      if (index > first_failed) return;
      first_failed = index;
      failure = std::current_exception();
    }
  };
  arena.execute([&] {
    // A thread that holds a lock of the cache must not pick up unrelated work while it waits; and
    // a loop that was cancelled from outside would leave half a result in that cache.
    tbb::task_group_context own(tbb::task_group_context::isolated);
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, count, attempt, own); });
  });
  if (failure) std::rethrow_exception(failure);
}

void run_serially(std::size_t count, const Workers::Body& body) {
  for (std::size_t index = 0; index < count; ++index) body(index);
}

}  // namespace

struct Workers::Arenas {
  explicit Arenas(int count)
      : threads(count),
        allowance(tbb::global_control::max_allowed_parallelism,
                  2 * std::max(count, tbb::info::default_concurrency())),
        main(count),
        nested(count) {}

  std::size_t threads;
  tbb::global_control allowance;
  tbb::task_arena main;
  tbb::task_arena nested;
};

Workers::Workers(std::size_t threads) {
  if (forked_after_threads()) return;  // with no arenas, all work is done on the calling thread
  arenas_ = std::make_unique<Arenas>(threads > 0 ? static_cast<int>(threads)
                                                 : tbb::info::default_concurrency());
}

Workers::~Workers() = default;

std::size_t Workers::threads() const { return arenas_ ? arenas_->threads : 1; }

void Workers::for_each(std::size_t count, const Body& body) {
  arenas_ ? run_each(arenas_->main, count, body) : run_serially(count, body);
}

void Workers::for_each_nested(std::size_t count, const Body& body) {
  arenas_ ? run_each(arenas_->nested, count, body) : run_serially(count, body);
}

void Workers::in_order(std::size_t count, const Body& work, const Body& finish) {
  if (!arenas_) {
    return run_serially(count, [&](std::size_t index) {
      work(index);
      finish(index);
    });
  }
  using tbb::filter_mode;
  std::size_t next = 0;
  const auto issue = [&](tbb::flow_control& flow) {
    if (next == count) flow.stop();
    return next == count ? count : next++;
  };
  const auto work_on = [&](std::size_t index) {
    work(index);
    return index;
  };
  arenas_->main.execute([&] {
    tbb::parallel_pipeline(
        window(), tbb::make_filter<void, std::size_t>(filter_mode::serial_in_order, issue) &
                      tbb::make_filter<std::size_t, std::size_t>(filter_mode::parallel, work_on) &
                      tbb::make_filter<std::size_t, void>(filter_mode::serial_in_order, finish));
  });
}

}  // namespace epitie
