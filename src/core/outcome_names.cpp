#include "core/outcome_names.hpp"

#include <array>

namespace epitie {

std::string outcome_suffix(std::string_view label) {
  std::string suffix;
  for (const char letter : label) {
    const bool divides = letter == ' ' || letter == '-' || letter == '=';
    suffix += letter == '+' ? "_plus" : std::string(1, divides ? '_' : letter);
  }
  return suffix;
}

std::string scale_name(Scale scale) {
  constexpr std::array names{"plain", "share", "per_person_year", "count"};
  return names.at(static_cast<std::size_t>(scale));
}

}  // namespace epitie
