#pragma once

#include <optional>
#include <string>

#include "io/tables/table_reader.hpp"

namespace epitie::scan {

/// The attributes of a shapefile, given its .shp, its .dbf or a .zip that holds it. If they have no
/// latitude and longitude, its points are added as `lat` and `lon`, or as `x` and `y` if it is
/// projected. Empty for a file of any other kind.
std::optional<Table> read_shapefile(const std::string& path, const ReadOptions& options);

}  // namespace epitie::scan
