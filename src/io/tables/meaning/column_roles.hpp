#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/table.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie {

/// Something that a command needs a column for.
struct Role {
  std::string name;  ///< for messages, such as "people tested"
  /// The names that such a column goes by, in order of preference; `name` alone if empty.
  std::vector<std::string> headers;
  /// Words that make another header a near miss, besides those names.
  std::vector<std::string> hints;
  /// How to name another column, such as "name it with --tested"; by default, to rename it.
  std::string remedy;
  /// The caller multiplies by `Header::scale`. Otherwise "positive (%)" does not fill the role.
  bool scaled = false;
  /// Several such columns are usual, as ids and names are, so the unused ones are no near miss.
  bool often_several = false;
  /// Words that show a header to be about something else, as "first" does in "first_sex".
  std::vector<std::string> unless;
};

/// Whether no cell has a value.
bool is_empty_column(const Column& column);

/// The column that the user means by `name`: the one so written, or else the only one that differs
/// in case, spaces, accents or a unit. Null if there is none, and an InputError if there are two.
const Column* find_named(const Table& table, std::string_view name);
/// As `find_named`, but an InputError that lists the columns if there is none.
const Column& need_named(const Table& table, std::string_view name);

/// Finds the columns of a user's table, and keeps track so as to say what it took and what it left.
class ColumnRoles {
 public:
  explicit ColumnRoles(const Table& table);

  const Table& table() const { return table_; }
  /// The column that the user `named`, which must exist; or else the first of the role's headers
  /// that no other role has taken; or null.
  const Column* find(const Role& role, std::string_view named = {});
  /// As `find`, but an InputError that lists the columns, and any near miss, if there is none.
  const Column& need(const Role& role, std::string_view named = {});
  /// What `find` would guess, without taking it.
  const Column* peek(const Role& role) const;
  /// Records a column that was chosen in another way. With no `role` it is only marked as used.
  void take(const Column& column, const std::string& role = "");
  /// Adds to the reading how a column's cells were understood, such as "1 as male, 2 as female".
  void explain(const Column& column, const std::string& how) {
    if (!how.empty()) how_[column.name] = how;
  }
  bool is_used(const Column& column) const { return used_[index_of(column)]; }

  /// Such as `sites.csv: "pos" as positives, "n" as people tested`. Empty for a built-in file.
  std::string reading() const;
  /// A warning for each role with unused columns that might have been meant for it.
  std::vector<std::string> near_misses() const;
  /// A sentence, if two of `rows` (all, if empty) agree in every one of `keys` and an unused column
  /// tells them apart.
  std::optional<std::string> rows_told_apart(const std::vector<const Column*>& keys,
                                             const std::vector<std::size_t>& rows = {}) const;

 private:
  struct Sought {
    Role role;
    const Column* found = nullptr;
  };
  std::size_t index_of(const Column& column) const { return &column - table_.columns.data(); }
  std::vector<std::string> near_misses_of(const Sought& sought) const;

  const Table& table_;
  std::vector<Header> headers_;
  std::vector<bool> used_;
  std::vector<Sought> guessed_;
  std::vector<std::pair<const Column*, std::string>> taken_;  ///< with their roles
  std::map<std::string, std::string> how_;                    ///< by the column's name
};

}  // namespace epitie
