#pragma once

#include <vector>

#include "core/model.hpp"

namespace epitie {

/// Each file `catalogue/NAME.cpp` defines `Model NAME_model()`.
std::vector<Model> all_models();

}  // namespace epitie
