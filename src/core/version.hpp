#pragma once

#include <string_view>

namespace epitie {

std::string_view version();

}  // namespace epitie
