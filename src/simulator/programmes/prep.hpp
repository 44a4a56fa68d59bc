#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

enum class PrepProduct : std::size_t { oral, long_acting };
ModulePlan read_prep(const ModuleInputs& inputs, PrepProduct product);

}  // namespace epitie
