#pragma once

#include <cstdint>
#include <optional>

#include "population/people.hpp"

namespace epitie {

/// How an infection reaches someone.
enum class Route {
  unstated,  ///< for `World::infect` to work out; no module is told this
  seed,      ///< placed to start the epidemic
  tie,       ///< from a partner
  outside,   ///< from someone who is not simulated, such as a worker of `[commercial_sex]`
  other      ///< from someone present, but not over a tie
};

/// One chance of infection, whose risk the modules may multiply.
struct Exposure {
  PersonId target = nobody;
  PersonId source = nobody;  ///< nobody on the route `outside`
  Route route = Route::tie;
  /// On that route, the co-infections that are active in the source: a bit each.
  std::optional<std::uint8_t> source_coinfections;
};

struct Infection {
  PersonId target = nobody;
  PersonId source = nobody;  ///< nobody on the routes `seed` and `outside`
  int layer = -1;            ///< of the tie, on that route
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
