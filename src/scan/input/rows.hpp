#pragma once

#include <optional>
#include <vector>

#include "io/tables/meaning/column_reader.hpp"
#include "scan/input/columns.hpp"

/// Checked values from the rows of a table. A bad value is an InputError that names the row.
namespace epitie::scan {

/// Each row's; empty for a person with no result.
std::vector<std::optional<Tally>> read_tallies(ColumnReader& reader, const CountColumns& columns);
/// One row's.
std::optional<Tally> read_tally(const Table& table, const CountColumns& columns, std::size_t row);

struct Position {
  double x = 0;
  double y = 0;

  bool operator==(const Position&) const = default;
};

/// Empty for a place with no coordinates, or with the 0, 0 that DHS stores for them.
std::optional<Position> read_position(const Table& table, const CoordinateColumns& columns,
                                      std::size_t row);

}  // namespace epitie::scan
