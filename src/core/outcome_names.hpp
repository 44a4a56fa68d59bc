#pragma once

#include <string>
#include <string_view>

#include "core/model.hpp"

namespace epitie {

/// "female 15-24" ends the names of its outcomes as "female_15_24".
std::string outcome_suffix(std::string_view label);

/// As result files and the explorer spell it.
std::string scale_name(Scale scale);

}  // namespace epitie
