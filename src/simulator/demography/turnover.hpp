#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Entries, birthdays that change a person's group in the network, and exits by age or by death
/// other than from AIDS. With `inherits`, a replacement has the attributes of whoever left.
ModulePlan turnover_plan(const std::shared_ptr<const Population>& population,
                         bool inherits = false);

}  // namespace epitie
