#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "io/scenario/changes.hpp"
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

/// Headers match keys in any letter case, except in a dotted key, whose parts users may name.
std::string column_key(const std::string& header) {
  return header.find('.') == std::string::npos ? lower(header) : header;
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

Axis table_axis(const Table& table, const Settings::Rows& rows, std::vector<std::string> reserved) {
  if (table.rows() == 0) throw InputError("{} has no rows, so no scenarios", table.source);
  Axis axis{.columns = column_names("rows.labels", rows.labels)};
  for (const std::string& name : column_names("rows.ignore", rows.ignore)) reserved.push_back(name);
  std::set<const Column*> not_keys;
  for (const std::string& name : reserved) not_keys.insert(&table.column(name));
  for (const std::string& name : axis.columns) {
    check_label_name(table, name);
    not_keys.insert(&table.column(name));
  }

  std::set<std::vector<Cell>> seen;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Level& level = axis.levels.emplace_back();
    for (const std::string& name : axis.columns) {
      level.labels.emplace_back(table.column(name).text(row));
    }
    if (axis.columns.empty()) level.labels.emplace_back(static_cast<double>(row + 1));
    if (!seen.insert(level.labels).second) {
      throw InputError("{}: an earlier row has the same {}; each row's labels should differ",
                       table.where(row), join(axis.columns));
    }
    for (const Column& column : table.columns) {
      if (not_keys.contains(&column) || column.is_missing(row)) continue;
      level.settings.emplace_back(column_key(column.name), cell_value(table, column, row));
    }
  }
  if (axis.columns.empty()) axis.columns = {"row"};
  return axis;
}

}  // namespace epitie::study
