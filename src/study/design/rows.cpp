#include <algorithm>
#include <map>
#include <set>

#include "core/text.hpp"
#include "io/scenario/changes.hpp"
#include "io/scenario/named_table.hpp"
#include "io/tables/meaning/column_roles.hpp"
#include "study/design/axes.hpp"

namespace epitie::study {
namespace {

/// A label of one of these names would be confused with a column of the results.
void check_label_name(const Table& table, const std::string& name) {
  const std::set<std::string> taken{"outcome", "year",  "mean",      "sd",     "median",     "n",
                                    "input",   "layer", "replicate", "sample", "alternative"};
  if (taken.contains(name)) {
    throw InputError("{}: the results have a column \"{}\" of their own; rename this label",
                     table.source, name);
  }
}

/// A few are left to the model, which can suggest the keys that were meant.
void check_keys_known(const Table& table, const std::vector<KeyColumn>& keys, bool is_rows) {
  constexpr std::size_t few = 20;
  std::vector<std::string> unknown;
  for (const KeyColumn& key : keys) {
    if (!key.is_known) unknown.push_back(key.column->name);
  }
  if (unknown.size() <= few) return;
  throw InputError(
      "{} has {} columns that are unknown keys (`epitie params` lists the keys): {}\n  {}",
      table.source, unknown.size(), join_some(unknown),
      is_rows ? "list a column that is no key in rows.labels or rows.ignore"
              : "keep only the columns that are keys");
}

/// The columns that have no other role, and are not empty.
std::vector<KeyColumn> key_columns(ColumnRoles& roles, const KeyNames& names) {
  const Table& table = roles.table();
  std::vector<KeyColumn> keys;
  std::map<std::string, std::string> headers;
  for (const Column& column : table.columns) {
    if (roles.is_used(column) || is_row_names(table, column) || is_empty_column(column)) continue;
    KeyColumn key = names.read(table, column);
    if (!key.is_known && holds_remarks(column)) {
      roles.take(column, "remarks, which are not used");
      continue;
    }
    keys.push_back(std::move(key));
    const std::string& first = headers.try_emplace(keys.back().key, column.name).first->second;
    if (lower(first) == lower(column.name)) continue;
    throw InputError("{}: both \"{}\" and \"{}\" are the key {}; keep one", table.source, first,
                     column.name, keys.back().key);
  }
  return keys;
}

}  // namespace

std::vector<std::string> column_names(const std::string& key, const std::optional<Value>& list) {
  std::vector<std::string> names;
  if (!list) return names;
  for (const Value& item : list->list() ? *list->list() : Value::List{*list}) {
    if (!item.text()) refuse(key, *list, "should be a list of column names, in quotes");
    names.push_back(*item.text());
  }
  return names;
}

Axis named_axis(const std::string& key, const Value& named, const std::string& column) {
  Axis axis{.columns = {column}};
  for (const auto& [name, changes] : *named.entries()) {
    if (changes == Value("none")) continue;
    expect_table(key + "." + toml_key(name), changes);
    axis.levels.push_back({{name}, single_changes(*changes.entries())});
  }
  return axis;
}

Axis table_axis(const Table& table, const Settings::Rows& rows,
                const std::vector<std::string>& reserved, const KeyNames& names) {
  if (table.rows() == 0) throw InputError("{} has no rows, so no scenarios", table.source);
  Axis axis{.columns = column_names("rows.labels", rows.labels)};
  ColumnRoles roles(table);
  std::vector<const Column*> labels;
  for (const std::string& name : axis.columns) {
    check_label_name(table, name);
    labels.push_back(&roles.need({.name = "label"}, name));
  }
  for (const std::string& name : reserved) roles.need({.name = "part of a distribution"}, name);
  for (const std::string& name : column_names("rows.ignore", rows.ignore)) {
    roles.take(need_named(table, name));
  }
  const std::vector<KeyColumn> keys = key_columns(roles, names);
  check_keys_known(table, keys, rows.file.has_value());
  for (const KeyColumn& key : keys) roles.take(*key.column, key.role());
  axis.reading = shortened(roles.reading(), 1000);

  std::set<std::vector<Cell>> seen;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Level& level = axis.levels.emplace_back();
    for (const Column* label : labels) level.labels.emplace_back(label->text(row));
    if (axis.columns.empty()) level.labels.emplace_back(static_cast<double>(row + 1));
    if (!seen.insert(level.labels).second) {
      throw InputError("{}: an earlier row has the same {}; each row's labels should differ",
                       table.where(row), join_some(axis.columns));
    }
    for (const KeyColumn& key : keys) {
      if (!key.column->is_missing(row)) level.settings.emplace_back(key.key, key.at(table, row));
    }
  }
  if (axis.columns.empty()) axis.columns = {"row"};
  return axis;
}

}  // namespace epitie::study
