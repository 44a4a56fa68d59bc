#pragma once

#include <string>
#include <string_view>

#include "core/parameters/value.hpp"

namespace epitie {

/// The single changes in some: each plain value, list or schedule, under its full key.
Value::Entries single_changes(const Value::Entries& changes);
/// Puts changes in an order in which none erases a narrower one: wider keys first, and of two for
/// one key, the plain value before the schedule.
void sort_changes(Value::Entries& changes);
/// Lays changes over a scenario as one layer (see `core/parameters/layers.hpp`), in any order.
void lay_changes(Value& scenario, const Value::Entries& changes, int layer);

/// Readies `change`, whose full key is `key`, to be merged into `scenario` as this layer, and
/// takes out of the scenario whatever the change displaces.
Value as_layer(Value& scenario, const std::string& key, const Value& change, int layer);
int top_layer(const Value& scenario);
/// Whether `key` is `table`, or lies inside it.
bool lies_under(std::string_view key, std::string_view table);

}  // namespace epitie
