#pragma once

#include <optional>
#include <string>

#include "core/results.hpp"
#include "models/risk_groups/risk_groups.hpp"
#include "scan/search/clusters.hpp"

namespace epitie::scan {

struct Options {
  Search search;
  double alpha = 0.05;  ///< a cluster is significant if its p is at most this
  /// If set, the risk behaviour that would explain each significant cluster is found in this model.
  std::optional<risk_groups::Parameters> behaviour;
  std::string boundary;  ///< a GeoJSON file to draw under the map; empty for none
};

/// Scans, and gives the tables `clusters`, `members`, `places`, `summary`, `null_llr`, `settings`
/// and perhaps `behaviour`, with the files clusters.geojson, places.geojson and perhaps
/// boundary.geojson. `places_from` makes the places from tables.
Results run_scan(const Places& places, const Options& options);

/// Gives x and y their unit. A radius limit that is already set, as by a SaTScan parameter file, is
/// in that unit, so call this before setting one in km.
void set_plane_unit(Search& search, double km);

/// A length such as "100km", "500 m" or "100", in km. `name` is for messages.
double parse_length_km(const std::string& name, const std::string& text);

}  // namespace epitie::scan
