#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/value.hpp"

namespace epitie {

/// The names of the scenarios that are built into the program.
std::vector<std::string> builtin_scenarios();
/// The text of a built-in scenario, with its comments.
std::string builtin_scenario_text(const std::string& name);

/// A built-in scenario or a TOML file, with `extends` resolved.
Value load_scenario(const std::string& name_or_path);
/// TOML text as it stands: `extends` stays a plain key.
Value parse_scenario(std::string_view text, const Source& source);
/// Lays a scenario over the one that its `extends` names, if it names one.
Value resolve_extends(Value scenario);
/// A TOML value, or else the text itself, as `--set` takes it.
Value parse_value(std::string_view text, const Source& source);

/// A TOML document that reads back to the same values.
std::string scenario_to_toml(const Value& scenario);

}  // namespace epitie
