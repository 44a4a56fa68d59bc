#pragma once

#include "network/process/network.hpp"

namespace epitie {

class World;

/// The members that `Acts` had in release 0.1.0, for the modules written then.
struct ReleasedActs {
  /// The source that `rate` takes; if it is nobody, the partner with HIV.
  PersonId other_source = nobody;
  double rate(const World& world, const Tie& tie) const;
};

}  // namespace epitie
