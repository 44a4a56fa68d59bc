#pragma once

#include <optional>
#include <string>

#include "study/design/plan.hpp"

namespace epitie::study {

/// For a varied key such as `alternatives.prep.prep.coverage`: the alternative's name, and the key
/// within it.
std::optional<std::pair<std::string, std::string>> as_key_of_alternative(const std::string& key);

/// Whether a change leaves nothing of what was set at `key` before it.
bool erases(const std::pair<std::string, Value>& change, const std::string& key);

/// Refuses varied keys that cannot be varied, or that would take one value and the label of
/// another. Warns where one part of a study overrides another, and fills in `plan.overridden`.
void check_varied_keys(Plan& plan, bool has_rows);

/// Writes into each table by group the order in which its groups were laid, where that could
/// matter, so that the scenario means the same once it is one file.
Value with_layers_listed(Value scenario, const Model& model);

}  // namespace epitie::study
