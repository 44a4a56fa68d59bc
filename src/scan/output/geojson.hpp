#pragma once

#include <string>
#include <vector>

#include "core/table.hpp"
#include "scan/search/clusters.hpp"

namespace epitie::scan {

/// A polygon for each cluster, whose properties are its row of `table`.
std::string circles_geojson(const Places& places, const std::vector<Cluster>& clusters,
                            const Table& table, double plane_unit_km);
/// A point for each place, whose properties are its row of `table`.
std::string points_geojson(const Places& places, const Table& table);

/// A file's text, once it is known to be GeoJSON.
std::string read_geojson(const std::string& path);

}  // namespace epitie::scan
