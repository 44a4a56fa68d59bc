#pragma once

#include "network/fit/fitter.hpp"

namespace epitie {

/// The fit by simulation, of one block: Newton's method on the moments of the tie process itself.
/// It moves the coefficients of `fit.goals` from their starting values, and sets `fit.response` and
/// `fit.bases`.
void solve_for_coefficients(Fit& fit, const People& people, const Context& context);

/// Row by row, the inverse of `fit.response` among some of its goals.
std::vector<double> inverse_response(const Fit& fit, const std::vector<std::size_t>& goals);

}  // namespace epitie
