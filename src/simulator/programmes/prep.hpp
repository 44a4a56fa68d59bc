#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// On either product.
inline const Flag on_prep_flag("on_prep");
/// The present users of each.
inline const Tally oral_prep_users_tally("oral_prep_users");
inline const Tally long_acting_prep_users_tally("long_acting_prep_users");

enum class PrepProduct : std::size_t { oral, long_acting };
ModulePlan read_prep(const ModuleInputs& inputs, PrepProduct product);

}  // namespace epitie
