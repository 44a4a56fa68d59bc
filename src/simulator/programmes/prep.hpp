#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// On some product, so that no other is offered. The module that sets it gives the protection;
/// clearing it ends a built-in product's use.
inline const Flag on_prep_flag("on_prep");
/// The present users of each, for the costs: whoever adds a user takes them off again.
inline const Tally oral_prep_users_tally("oral_prep_users");
inline const Tally long_acting_prep_users_tally("long_acting_prep_users");

enum class PrepProduct : std::size_t { oral, long_acting };
ModulePlan read_prep(const ModuleInputs& inputs, PrepProduct product);

}  // namespace epitie
