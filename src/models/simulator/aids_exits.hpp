#pragma once

#include "population/population.hpp"

namespace epitie {

/// The rate at which AIDS takes people out of the network: the first people's mean prevalence over
/// the mean untreated survival, about 12 years.
Rate aids_exit_rate(const Population& population, const VaryingValues& values,
                    const Varying& prevalence);

}  // namespace epitie
