#pragma once

#include <cmath>

namespace epitie {

/// -log of the chance to escape infection in `acts` independent acts. No acts carry no risk, even
/// when each would be certain to transmit.
inline double hazard_of_acts(double per_act, double acts) {
  return acts == 0 || per_act == 0 ? 0 : -acts * std::log1p(-per_act);
}

inline double risk_of_hazard(double hazard) { return -std::expm1(-hazard); }

}  // namespace epitie
