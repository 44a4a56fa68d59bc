#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/table.hpp"

namespace epitie::survey {

/// The user's own column for each standard name that a command looks for, such as id -> "caseid".
using ColumnNames = std::map<std::string, std::string>;

/// Finds a table's columns by their standard names, or by the user's.
class Roles {
 public:
  Roles(const Table& table, const ColumnNames& renamed) : table_(table), renamed_(renamed) {}

  const Table& table() const { return table_; }
  /// The column for the first of these standard names that has one.
  std::optional<std::string> find(const std::vector<std::string>& names) const;
  /// As `find`, but an InputError that lists the columns found if there is none.
  std::string need(const std::vector<std::string>& names) const;

 private:
  const Table& table_;
  const ColumnNames& renamed_;
};

/// Refuses a standard name that is not `known`, and a column that none of the tables has.
void check_column_names(const ColumnNames& renamed, const std::vector<std::string>& known,
                        const std::vector<const Table*>& tables);

}  // namespace epitie::survey
