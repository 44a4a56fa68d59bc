#pragma once

#include <functional>

#include "convert.h"
#include "core/parameters/parameter_reader.hpp"
#include "study/options.hpp"

namespace epitie::r {

/// What `engine()` in R/engine.R passes.
struct Call {
  cpp11::list objects;  ///< scenarios, data and callbacks, by name
  ParameterReader in;   ///< plain arguments, checked as a scenario's keys are

  /// Empty if the argument is absent.
  std::string text(std::string_view key) const { return in.text({.key = key, .fallback = ""}); }
  std::size_t threads() const {
    return in.optional_whole({.key = "threads", .range = {1, 1024}}).value_or(0);
  }
};

using Calls = std::map<std::string, cpp11::sexp (*)(const Call&)>;
Calls scenario_calls();
Calls data_calls();

/// Does `work`, which must not touch R, on another thread. This one meanwhile reports to the call's
/// `progress` and stops the work if the user interrupts or that callback fails.
Results in_background(const Call& call, const std::function<Results(const study::Options&)>& work);

}  // namespace epitie::r
