#pragma once

#include "network/fit/fitter.hpp"
#include "network/process/network.hpp"

namespace epitie {

/// A network with the degrees, and the ties between types, that the fit's equations expect. It
/// varies less than a stationary one until it has run for `Fit::burn_in`. A block for which the
/// equations gave nothing has no ties.
Network first_network(const Fit& fit, const People& people, Random random);

}  // namespace epitie
