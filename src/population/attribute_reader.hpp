#pragma once

#include "population/population.hpp"
#include "population/varying_reader.hpp"

namespace epitie {

/// Reads `population.people` and `population.attributes` into the population's vocabulary, rows
/// and drawn attributes. The entry and exit ages must be set.
void read_attributes(const ParameterReader& in, const VaryingReader& varying,
                     Population& population);

}  // namespace epitie
