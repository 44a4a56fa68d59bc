#pragma once

#include <optional>
#include <string>

#include "core/table.hpp"

/// Texts that differ only in case, in spaces or in their accents. Each result is a sentence for a
/// warning, if there are any.
namespace epitie {

/// Gives one spelling, the commonest, to levels that differ in case, in spaces or in how an accent
/// is stored.
std::optional<std::string> merge_spellings(Column& column);

/// Names the texts that would be one without case and accents, and leaves them apart.
std::optional<std::string> similar_spellings(const Column& column);

}  // namespace epitie
