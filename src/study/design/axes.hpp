#pragma once

#include <string>
#include <vector>

#include "study/design/cells.hpp"
#include "study/design/key_columns.hpp"
#include "study/design/settings.hpp"

namespace epitie::study {

struct Level {
  std::vector<Cell> labels;  ///< one for each column of its axis
  Value::Entries settings;   ///< by full key
};

/// One way in which a study's scenarios differ. The study runs every combination of levels.
struct Axis {
  std::vector<std::string> columns;
  std::vector<Level> levels;
  std::string reading;  ///< for a table: which of its columns played which role
};

/// The number of scenarios that `[sweep]` and `[one_way]` make, found without making them.
double count_swept(const Settings& settings);
/// An axis for each key of `[sweep]`, then one for `[one_way]`.
std::vector<Axis> swept_axes(const Settings& settings);
/// A level for each table of changes in `named`, whose key is `key`.
Axis named_axis(const std::string& key, const Value& named, const std::string& column);
/// A level for each row. The columns in `reserved` hold the ranges of sampled inputs.
Axis table_axis(const Table& table, const Settings::Rows& rows,
                const std::vector<std::string>& reserved, const KeyNames& names = {});
/// The names in a list such as `rows.labels`.
std::vector<std::string> column_names(const std::string& key, const std::optional<Value>& list);

}  // namespace epitie::study
