#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>

#include "platform/parallel.hpp"
#include "platform/workers.hpp"

namespace epitie {
namespace {

/// The threads that were offered, or 0 if some work was left undone.
std::size_t threads_in_every_loop() {
  std::atomic<std::size_t> sum = 0;
  const auto add = [&](std::size_t index) { sum += index; };
  Workers workers(2);
  workers.for_each(2, [&](std::size_t) { workers.for_each_nested(10, add); });
  workers.in_order(10, add, add);
  with_threads(2, [&] { parallel_for(10, add); });
  return sum == std::size_t{5} * 45 ? workers.threads() : 0;
}

TEST(Threads, AForkOfAProcessWithThreadsDoesAllItsWorkWithoutThem) {
  ASSERT_EQ(threads_in_every_loop(), 2U);
  EXPECT_EXIT(std::_Exit(threads_in_every_loop() == 1 ? 7 : 0), testing::ExitedWithCode(7), "");
}

}  // namespace
}  // namespace epitie
