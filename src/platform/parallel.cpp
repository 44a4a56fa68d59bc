#include "platform/parallel.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

#include "platform/process.hpp"

namespace epitie {

void with_threads(std::size_t threads, const std::function<void()>& work) {
  if (forked_after_threads()) return work();
  const std::size_t cores = available_threads();
  tbb::task_arena(static_cast<int>(threads == 0 ? cores : std::min(threads, cores))).execute(work);
}

std::size_t available_threads() {
  return forked_after_threads() ? 1 : tbb::this_task_arena::max_concurrency();
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (forked_after_threads()) {
    for (std::size_t index = 0; index < count; ++index) body(index);
    return;
  }
  tbb::parallel_for(std::size_t{0}, count, body);
}

}  // namespace epitie
