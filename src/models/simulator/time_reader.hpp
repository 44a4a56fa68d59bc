#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Reads when the run starts and ends, its step, and the periods that its outcomes are of.
void read_time(const ParameterReader& in, Plan& plan);
/// Once the horizon is known: warns of a window that the run does not fill, and refuses a series
/// that is too long to hold.
void check_periods(const ParameterReader& in, const Plan& plan);

}  // namespace epitie
