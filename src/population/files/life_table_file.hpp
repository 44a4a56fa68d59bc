#pragma once

#include <string>

#include "population/population.hpp"

namespace epitie {

/// The table at `path`, which `population.life_table` names or is built in. `scale` is what its
/// rates are going to be multiplied by. The entry and exit ages must be set.
LifeTable read_life_table(const ParameterReader& in, const std::string& path, double scale,
                          const Population& population);

/// For a refusal that high mortality would cause. If the life table looked like deaths per 1,000,
/// this throws an InputError that says so.
void refuse_doubtful_death_rates(const ParameterReader& in);

}  // namespace epitie
