#pragma once

#include <optional>
#include <string>

#include "io/tables/table_reader.hpp"
#include "scan/input/projection.hpp"

namespace epitie::scan {

/// The attributes of a shapefile, given its .shp, its .dbf or a .zip that holds it. If they have no
/// latitude and longitude, its points are added as `lat` and `lon`, or as `x` and `y` if it is
/// projected. Empty for a file of any other kind.
std::optional<Table> read_shapefile(const std::string& path, const ReadOptions& options);

/// The unit that a .prj file gives to `x`, a column of a table from `read_shapefile`. Empty for any
/// other table.
std::optional<double> stated_plane_unit_km(const Table& table, const Column& x);

struct Shapes {
  Table attributes;
  Points points;  ///< a polygon gives its centroid
};

/// The fields of a shapefile or a dBase file as they are stored, and apart from them its points.
Shapes read_shapes(const std::string& path, bool with_points, const ReadOptions& options);

}  // namespace epitie::scan
