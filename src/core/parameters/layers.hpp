#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/parameters/value.hpp"

namespace epitie {

/// The layers of the changes that are not files, from the bottom up. Files count from 0.
inline constexpr int settings_layer = 1'000;   ///< `--set`
inline constexpr int study_layer = 1'000'000;  ///< rows, sweeps and samples together
inline constexpr int alternative_layer = 2'000'000;

/// As a schedule's `before`: whatever would apply without the schedule.
inline constexpr const char* inherited = "inherited";
bool is_inherited(const Value& value);

/// Whether an entry of a table by group gives a group's own value, unlike `other`, and the lists
/// `priority` and `layers`.
bool names_group(const std::string& name, const Value& value);

/// When a group of a table was first given a value, and when it last was: by layer, and then by
/// place in the table's list `layers`.
struct Rank {
  std::pair<int, int> first, last;
};
Rank rank_in(const Value& table, const std::string& label);
/// The list `layers`, with the groups that each layer set; empty if all came in one.
Value::List layers_of(const Value& table);

}  // namespace epitie
