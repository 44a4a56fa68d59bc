#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Adds the column `except` to the table of what was realised: the other groups whose members a
/// row leaves out, because they get another value.
void add_group_exceptions(const Plan& plan, Table& realised);

}  // namespace epitie
