#pragma once

#include <cstddef>
#include <functional>

namespace epitie {

/// Does `work`, whose parallel loops then use at most `threads` threads; 0 takes every core.
void with_threads(std::size_t threads, const std::function<void()>& work);
/// The threads that a parallel loop here would use.
std::size_t available_threads();
/// Runs body(0) .. body(count - 1), in any order.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace epitie
