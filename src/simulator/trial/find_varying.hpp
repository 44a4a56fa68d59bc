#pragma once

#include <stdexcept>
#include <string_view>

#include "population/varying.hpp"

namespace epitie {

/// A parameter that another module has read. To read it again would give its key two values.
inline VaryingId find_varying(const VaryingValues& values, std::string_view key) {
  for (std::size_t index = 0; index < values.all().size(); ++index) {
    if (values.all()[index].key == key) return VaryingId{index};
  }
  throw std::logic_error("a module needs a parameter that no other has read");
}

}  // namespace epitie
