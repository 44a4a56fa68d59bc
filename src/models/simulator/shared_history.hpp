#pragma once

#include <set>
#include <string>

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// The keys whose varying values say all that is written under them, apart from any coefficients.
/// A target by group is among them: each group is a value, even if one schedule is laid over all.
std::set<std::string> keys_of_values(const Plan& plan);

/// For how many steps two plans are sure to run alike, so that those can be simulated once.
std::size_t shared_steps(const Plan& one, const Plan& other);

}  // namespace epitie
