#pragma once

#include "core/model.hpp"

namespace epitie {

/// For a `Setup` whose `prepare` is too slow for a dry run, or whose runs can be refused as they
/// begin. A dry run prepares any other.
class StartCheck {
 public:
  /// Throws whatever `prepare` would. With `first_state`, it also sets up the start of a run.
  virtual void check_start(const Context& context, bool first_state) = 0;

 protected:
  ~StartCheck() = default;
};

}  // namespace epitie
