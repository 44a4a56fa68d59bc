#pragma once

#include <optional>
#include <string>

#include "core/table.hpp"
#include "io/tables/table_reader.hpp"
#include "scan/places.hpp"

namespace epitie::scan {

/// Names of columns. One left empty is looked for under its common names.
struct Columns {
  std::string id;
  std::string lat;
  std::string lon;
  std::string x;
  std::string y;
  std::string tested;  ///< or the population
  std::string positive;
  /// If not given: Poisson where the people are in a column such as `population`.
  std::optional<CountModel> model;
};

/// A file of counts or coordinates: whatever `read_table` reads, or a shapefile, zipped or not.
Table read_place_table(const std::string& path, const Columns& columns, ReadOptions options);

/// From a table with a row for each place, or with no column of people and a row for each person.
Places places_from(const Table& data, const Columns& columns = {});
/// The same, with the coordinates in a second table that is joined by id.
Places places_from(const Table& data, const Table& coordinates, const Columns& columns = {});

}  // namespace epitie::scan
