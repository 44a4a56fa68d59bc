#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/tables/request.hpp"

namespace epitie::scan {

/// A shapefile's points, in degrees or on a plane.
struct Points {
  std::vector<double> x;
  std::vector<double> y;
  bool on_plane = false;
  std::optional<double> unit_km;  ///< of the plane, on the ground; empty if nothing states it
};

/// Says what the coordinates are, by the well-known text (version 1 or 2) of a .prj file, which may
/// be empty. Warns if the projection distorts distances between these points by over 1%.
Points apply_projection(Points points, std::string_view prj, const tables::Request& request);

}  // namespace epitie::scan
