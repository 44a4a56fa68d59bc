#pragma once

#include <gmock/gmock.h>

#include <string>

#include "core/error.hpp"

namespace epitie::test {

/// The message of the InputError that `action` throws, or "accepted".
template <typename Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// Matches text that holds every one of the parts.
template <typename... Parts>
auto mentions(Parts... parts) {
  return testing::AllOf(testing::HasSubstr(parts)...);
}

}  // namespace epitie::test
