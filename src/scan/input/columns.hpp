#pragma once

#include <string>
#include <vector>

#include "io/tables/meaning/column_roles.hpp"
#include "scan/input/input.hpp"

namespace epitie::scan {

struct CountColumns {
  const Column* id = nullptr;  ///< null if there is none
  const Column* positive = nullptr;
  const Column* people = nullptr;             ///< null if each row is a person
  const Column* unused_population = nullptr;  ///< one that expected counts take the place of
  bool people_are_negatives = false;
  CountModel model = CountModel::bernoulli;
  const Column* unused_negatives = nullptr;  ///< beside a column of people that was guessed
  const Column* was_tested = nullptr;        ///< a person's yes or no, in place of `people`
};

struct CoordinateColumns {
  const Column* x = nullptr;
  const Column* y = nullptr;
  bool on_plane = false;
  /// The header says so, as "Latitude (°S)" does, and the numbers may have no sign.
  bool is_west = false;
  bool is_south = false;
};

/// `roles` then knows which columns were taken.
CountColumns find_count_columns(ColumnRoles& roles, const Columns& named);
CoordinateColumns find_coordinate_columns(ColumnRoles& roles, const Columns& named);
/// The column of `coordinates` that matches `id` of `data`.
const Column& find_join_column(const Table& data, const Column* id, ColumnRoles& coordinates);

/// The same three, for a caller that need not say what was taken.
CountColumns find_count_columns(const Table& table, const Columns& named);
CoordinateColumns find_coordinate_columns(const Table& table, const Columns& named);
const Column& find_join_column(const Table& data, const Column* id, const Table& coordinates);

bool has_coordinate_columns(const Table& table);
std::vector<std::string> id_column_names(const Columns& named);

}  // namespace epitie::scan
