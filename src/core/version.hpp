#pragma once

#include <string>
#include <string_view>

namespace epitie {

std::string_view version();

/// Names what a seed gives. Builds with different names make other runs from the same seed, so
/// their saved runs are never mixed.
std::string random_streams();

}  // namespace epitie
