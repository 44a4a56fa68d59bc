#pragma once

#include <atomic>

namespace epitie {

/// Becomes true at the first Ctrl-C or SIGTERM after this call; the second ends the program.
const std::atomic<bool>& stop_on_interrupt();

}  // namespace epitie
