#include "core/version.hpp"

namespace epitie {

std::string_view version() { return EPITIE_VERSION; }

}  // namespace epitie
