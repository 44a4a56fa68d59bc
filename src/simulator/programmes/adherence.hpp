#pragma once

#include "simulator/engine/keyed_random.hpp"

namespace epitie {

/// Whether someone has a drug in them. A share `full_adherers` always do. The others take each
/// period's dose by chance, with the chance that brings the overall share to `adherence`. The
/// answer follows from the person's `luck` and the time, so nothing is stored or stepped.
inline bool has_drug(KeyedRandom luck, double periods, double adherence, double full_adherers) {
  if (luck.chance(full_adherers)) return true;
  const double phase = luck.uniform();
  return luck.at(std::floor(periods + phase))
      .chance((adherence - full_adherers) / (1 - full_adherers));
}

}  // namespace epitie
