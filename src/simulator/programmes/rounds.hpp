#pragma once

#include <cmath>

#include "simulator/engine/world.hpp"

namespace epitie {

/// Programmes fill their places at least once a week, however long the step. Call this as a step
/// of `years` begins: it asks for an event of this `kind` for each round after the first, and gives
/// the length of a round.
inline double schedule_rounds(World& world, const Module& owner, double years, std::uint16_t kind) {
  constexpr double week = 7.001 / days_per_year;
  if (years <= week) return years;
  const auto rounds = static_cast<int>(std::ceil(years / week));
  for (int round = 1; round < rounds; ++round) {
    owner.schedule(world, world.now + years * round / rounds, kind);
  }
  return years / rounds;
}

}  // namespace epitie
