#pragma once

#include "network/fit/fitter.hpp"

namespace epitie {

/// Moves the coefficients of `fit.goals` from their starting values until the goals are met, and
/// sets `fit.response` and `fit.bases`.
void solve_for_coefficients(Fit& fit, const People& people, const Context& context);

/// Row by row, the inverse of `fit.response` among some of its goals.
std::vector<double> inverse_response(const Fit& fit, const std::vector<std::size_t>& goals);

}  // namespace epitie
