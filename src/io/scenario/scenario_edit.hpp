#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/value.hpp"

namespace epitie {

/// `Value::merge` for whole scenarios: an entry of `[sweep]`, `[one_way]` or `inputs` is replaced,
/// not merged with the one under it.
void lay_over(Value& base, const Value& top);

/// Sets one key. A key that the study varied is then fixed at this value.
void set_key(Value& scenario, std::string_view key, const Value& value);
/// `set_key` from "KEY=VALUE", as `--set` takes it.
void apply_setting(Value& scenario, std::string_view setting);
/// Several at once, so that a wider key cannot erase a narrower one that came before it.
void set_keys(Value& scenario, Value::Entries changes);
void apply_settings(Value& scenario, const std::vector<std::string>& settings);
/// A copy with these keys set.
Value with_keys(Value scenario, const Value::Entries& changes);

/// The entries of a table such as `[sweep]` by full key, whether or not the keys were in quotes.
Value::Entries by_full_key(const Value& table);

}  // namespace epitie
