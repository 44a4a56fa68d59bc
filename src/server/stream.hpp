#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "study/study.hpp"

namespace epitie::server {

/// Passes text to the reader, and returns false once nobody is reading.
using Send = std::function<bool(const std::string&)>;

/// Runs a study and sends a line for each step, ending with its results or its error. The work
/// stops soon after `send` fails, which is how a page cancels it, or after `time_limit`.
void stream_study(const study::Study& work, study::Options options,
                  std::chrono::milliseconds time_limit, const Send& send);

}  // namespace epitie::server
