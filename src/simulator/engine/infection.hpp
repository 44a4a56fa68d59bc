#pragma once

#include <cstdint>
#include <optional>

#include "population/people.hpp"

namespace epitie {

/// How an infection reaches someone.
enum class Route {
  unstated,  ///< `World::infect` works it out; an exposure has it from a module of release 0.1.0
  seed,      ///< placed to start the epidemic
  tie,       ///< by sex with a partner
  outside,   ///< by sex with someone who is not simulated, such as a worker of `[commercial_sex]`
  other      ///< in any other way; circumcision does not protect against it
};

/// One chance of infection, whose risk the modules may multiply.
struct Exposure {
  PersonId target = nobody;
  PersonId source = nobody;  ///< nobody if they are not simulated
  Route route = Route::tie;
  /// The co-infections that are active in such a source: a bit each.
  std::optional<std::uint8_t> source_coinfections;
};

struct Infection {
  PersonId target = nobody;
  PersonId source = nobody;  ///< nobody if seeded, or if they are not simulated
  int layer = -1;            ///< of the tie, if there is one
  bool seeded = false;       ///< seeded infections are not incidence, and may date from the past
  Route route = Route::unstated;
  /// Set if the modules' factors had a part in it, so that they can claim their share.
  std::optional<Exposure> exposure;

  static Infection from(const Exposure& cause, int tie_layer = -1) {
    return {cause.target, cause.source, tie_layer, false, cause.route, cause};
  }
};

/// A ceiling on a risk per act, and the time to which it holds.
struct RiskBound {
  double risk = 0;
  double until = infinity;
};

}  // namespace epitie
