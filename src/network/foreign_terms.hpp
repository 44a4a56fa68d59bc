#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/parameters/parameter_reader.hpp"

namespace epitie {

/// What to tell someone who asks for a term of ergm or tergm: the key that it has here, or why it
/// is unsupported. The name may be that of a statistic or a call, such as `kstar2` or `gwesp(0.5)`.
/// The text follows the name in a sentence.
std::optional<std::string> explain_foreign_term(std::string_view name);

/// Refuses any such name that is a key of a layer under `in`. None becomes a known key.
void refuse_foreign_terms(const ParameterReader& in);

}  // namespace epitie
