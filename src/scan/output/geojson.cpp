#include "scan/output/geojson.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "core/error.hpp"
#include "io/files.hpp"
#include "scan/search/sites.hpp"

namespace epitie::scan {
namespace {

using Json = nlohmann::ordered_json;

constexpr double radians_per_degree = std::numbers::pi / 180;

Json json_of(const Column& column, std::size_t row) {
  if (column.is_missing(row)) return nullptr;
  if (column.is_text) return column.texts[row];
  const double number = column.numbers[row];
  if (number == std::floor(number) && std::abs(number) < 1e15) return std::llround(number);
  return number;
}

/// One feature a line.
template <typename Geometry>
std::string feature_collection(const Table& table, Geometry geometry) {
  std::string text = R"({"type":"FeatureCollection","features":[)";
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Json properties = Json::object();
    for (const Column& column : table.columns) properties[column.name] = json_of(column, row);
    const Json feature{
        {"type", "Feature"}, {"properties", properties}, {"geometry", geometry(row)}};
    text += row == 0 ? "\n" : ",\n";
    text += feature.dump(-1, ' ', false, Json::error_handler_t::replace);
  }
  return text + "\n]}\n";
}

/// Where a great circle from `centre` ends. Longitude is not wrapped, so that a ring across the
/// 180th meridian stays in one piece.
Json point_on_sphere(const Place& centre, double km, double bearing) {
  const double lat = centre.y * radians_per_degree;
  const double arc = km / earth_radius_km;
  const double sine = std::clamp(
      std::sin(lat) * std::cos(arc) + std::cos(lat) * std::sin(arc) * std::cos(bearing), -1.0, 1.0);
  const double east = std::atan2(std::sin(bearing) * std::sin(arc) * std::cos(lat),
                                 std::cos(arc) - std::sin(lat) * sine);
  const auto rounded = [](double degrees) { return std::round(degrees * 1e7) / 1e7; };
  return {rounded(centre.x + east / radians_per_degree),
          rounded(std::asin(sine) / radians_per_degree)};
}

/// Anticlockwise and closed (RFC 7946), and just outside the circle so that it holds every member.
Json ring_around(const Place& centre, double radius, bool on_plane) {
  constexpr int sides = 120;
  const double reach = radius / std::cos(std::numbers::pi / sides) * 1.0001;
  Json ring = Json::array();
  for (int corner = 0; corner < sides; ++corner) {
    const double bearing = -2 * std::numbers::pi * corner / sides;
    ring.push_back(
        on_plane ? Json{centre.x + reach * std::sin(bearing), centre.y + reach * std::cos(bearing)}
                 : point_on_sphere(centre, reach, bearing));
  }
  ring.push_back(Json(ring.front()));
  return ring;
}

/// A cluster at one point has no radius. It is drawn at a thousandth of the map's span.
double token_radius(const Places& places) {
  const auto [west, east] = std::ranges::minmax(places.all, {}, &Place::x);
  const auto [south, north] = std::ranges::minmax(places.all, {}, &Place::y);
  const double span = std::max(east.x - west.x, north.y - south.y);
  return span / 1000 * (places.on_plane ? 1 : earth_radius_km * radians_per_degree);
}

}  // namespace

std::string circles_geojson(const Places& places, const std::vector<Cluster>& clusters,
                            const Table& table, double plane_unit_km) {
  const double token = clusters.empty() ? 0 : token_radius(places);
  return feature_collection(table, [&](std::size_t row) {
    const Cluster& cluster = clusters[row];
    const double radius = cluster.radius_km > 0 ? cluster.radius_km / plane_unit_km : token;
    const Json ring = ring_around(places.all[cluster.members.front()], radius, places.on_plane);
    return Json{{"type", "Polygon"}, {"coordinates", Json::array({ring})}};
  });
}

std::string points_geojson(const Places& places, const Table& table) {
  return feature_collection(table, [&](std::size_t row) {
    return Json{{"type", "Point"}, {"coordinates", {places.all[row].x, places.all[row].y}}};
  });
}

std::string read_geojson(const std::string& path) {
  std::string text = read_file(path, std::size_t{100} << 20);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  const Json json = Json::parse(text, nullptr, false);
  const auto holds = [&](const char* key) { return json.contains("type") && json.contains(key); };
  if (!holds("features") && !holds("geometry") && !holds("geometries") && !holds("coordinates")) {
    throw InputError(
        "{} is not GeoJSON; a boundary should be a geometry, a Feature or a FeatureCollection",
        path);
  }
  return text;
}

}  // namespace epitie::scan
