#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// For how many steps two plans are sure to run alike, so that those can be simulated once.
std::size_t shared_steps(const Plan& one, const Plan& other);

}  // namespace epitie
