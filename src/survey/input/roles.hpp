#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "io/tables/meaning/column_reader.hpp"

namespace epitie::survey {

/// The user's own column for each standard name that a command looks for, such as id -> "caseid".
using ColumnNames = std::map<std::string, std::string>;

/// Finds a table's columns by their standard names, or by the user's, and reads their cells.
class Roles {
 public:
  Roles(const Table& table, const ColumnNames& renamed);

  const Table& table() const { return reader_.table(); }
  /// The column for the first of these standard names that has one.
  std::optional<std::string> find(const std::vector<std::string>& names) const;
  /// As `find`, but an InputError that lists the columns found if there is none.
  std::string need(const std::vector<std::string>& names) const;
  /// Whether a column has one of these very names, or the user gave it one. It is not taken.
  bool has(const std::vector<std::string>& names) const;
  /// The standard name under which a column was found.
  const std::string& role_of(const std::string& column) const { return roles_.at(column); }

  /// A found column's numbers, each missing or within `range`.
  std::vector<double> numbers(
      const std::string& column, Range range,
      ColumnReader::Lookalikes lookalikes = ColumnReader::Lookalikes::reported) const;
  /// The same, and whole.
  std::vector<double> counts(const std::string& column, Range range = {}) const;
  /// 1 for men and 0 for women, from the column found for "sex" or "male".
  std::vector<double> males(const std::string& column) const;
  /// It remembers what was found and understood, to tell the user.
  ColumnReader& reader() const { return reader_; }

 private:
  const Column* renamed_to(const std::string& name) const;

  const ColumnNames& renamed_;
  mutable ColumnReader reader_;
  mutable std::map<std::vector<std::string>, std::optional<std::string>> found_;
  mutable std::map<std::string, std::string> roles_;
};

/// The columns that may be the id, which are read as text so that "007" is not 7.
std::vector<std::string> id_names(const ColumnNames& renamed);

/// Refuses a standard name that is not `known`, and a column that none of the tables has.
void check_column_names(const ColumnNames& renamed, const std::vector<std::string>& known,
                        const std::vector<const Table*>& tables);

}  // namespace epitie::survey
