#pragma once

#include "network/fitter.hpp"

namespace epitie {

/// Moves the coefficients of `fit.goals` from their starting values until the goals are met, and
/// sets `fit.response` and `fit.bases`.
void solve_for_coefficients(Fit& fit, const People& people, const Context& context);

}  // namespace epitie
