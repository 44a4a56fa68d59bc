#include "scan/input/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/parameters/parameter.hpp"
#include "core/table.hpp"
#include "core/text.hpp"

namespace epitie::scan {
namespace {

constexpr double equator_radius_km = 6378.137;
constexpr double one_degree = std::numbers::pi / 180;
constexpr double tolerated_distortion = 0.01;

/// KEYWORD["name", number, CHILD[...], ...], in lower case and with spaces for underscores.
struct WktNode {
  std::string keyword;
  std::vector<std::string> values;
  std::vector<WktNode> children;

  std::string name() const { return values.empty() ? "" : values.front(); }
  double number() const {
    return values.size() < 2 ? missing : parse_number(values[1]).value_or(missing);
  }
  bool is(std::initializer_list<std::string_view> keywords) const {
    return std::ranges::find(keywords, keyword) != keywords.end();
  }
  const WktNode* child(std::initializer_list<std::string_view> keywords) const {
    for (const WktNode& node : children) {
      if (node.is(keywords)) return &node;
    }
    return nullptr;
  }
};

/// Reads up to the bracket that closes `node`.
void read_wkt(std::string_view& text, WktNode& node, int depth) {
  constexpr int deepest = 20;
  std::string word;
  bool quoted = false;
  while (!text.empty() && depth < deepest) {
    const char letter = text.front();
    text.remove_prefix(1);
    if (letter == '"') {
      quoted = !quoted;
    } else if (quoted || std::string_view("[](),").find(letter) == std::string_view::npos) {
      word += letter == '_' ? ' ' : letter;
    } else if (letter == '[' || letter == '(') {
      read_wkt(text, node.children.emplace_back(WktNode{std::string(trim(word))}), depth + 1);
      word.clear();
    } else {
      if (!trim(word).empty()) node.values.emplace_back(trim(word));
      word.clear();
      if (letter != ',') return;
    }
  }
}

bool is_plane_system(const WktNode& node) {
  return node.is({"projcs", "projcrs", "projectedcrs", "local cs", "engcrs", "engineeringcrs"});
}

/// The outermost horizontal system, which a compound or a bound one holds.
const WktNode* horizontal_system(const WktNode& node) {
  if (is_plane_system(node) ||
      node.is({"geogcs", "geogcrs", "geographiccrs", "geodcrs", "geodeticcrs"})) {
    return &node;
  }
  for (const WktNode& child : node.children) {
    if (const WktNode* found = horizontal_system(child)) return found;
  }
  return nullptr;
}

/// In metres or radians. The units of a system's ellipsoid, base and parameters are not its own.
std::optional<double> own_unit(const WktNode& node) {
  if (const WktNode* unit = node.child({"unit", "lengthunit", "angleunit"})) {
    return unit->number() > 0 ? std::optional(unit->number()) : std::nullopt;
  }
  const WktNode* axis = node.child({"axis"});
  return axis != nullptr ? own_unit(*axis) : std::nullopt;
}

struct Extent {
  double low = infinity;
  double high = -infinity;

  explicit Extent(const std::vector<double>& values) {
    for (const double value : values) {
      if (std::isnan(value)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  double farthest_from(double origin) const { return std::max(high - origin, origin - low); }
};

class PlaneSystem {
 public:
  PlaneSystem(const WktNode& system, double unit_metres, const tables::Request& request)
      : conversion_(system.child({"conversion"}) != nullptr ? *system.child({"conversion"})
                                                            : system),
        unit_km_(unit_metres / 1000),
        request_(request) {
    if (const WktNode* method = conversion_.child({"projection", "method"})) {
      method_ = method->name();
    }
  }

  double ground_unit_km(const Points& points) const {
    if (method_has({"transverse mercator", "gauss"})) {
      const double east = Extent(points.x).farthest_from(offset_km("false easting") / unit_km_);
      const double scale = parameter({"scale factor", "scale factor at natural origin"}, 1, 1);
      warn_of_error(scale * std::cosh(east * unit_km_ / equator_radius_km) - 1,
                    "the places are far from the middle of the projection's zone");
    } else if (method_has({"mercator"}) && !method_has({"oblique"})) {
      return unit_km_ / mercator_scale(points);
    } else if (method_has({"plate carr", "equirect", "cylindrical", "miller", "robinson",
                           "mollweide", "sinusoidal", "eckert", "winkel", "equal earth",
                           "natural earth", "gall", "grinten", "behrmann", "goode", "aitoff"})) {
      request_.warn(
          fmt::format("its projection, {}, is for maps of the world and distorts distances; {}",
                      shortened(method_), remedy));
    }
    return unit_km_;
  }

 private:
  static constexpr std::string_view remedy = "save it in latitude and longitude";

  bool method_has(std::initializer_list<std::string_view> words) const {
    return std::ranges::any_of(
        words, [&](std::string_view word) { return method_.find(word) != std::string::npos; });
  }

  /// In metres or radians; `unit` is for a parameter that states none.
  double parameter(std::initializer_list<std::string_view> names, double unit,
                   double fallback) const {
    for (const WktNode& node : conversion_.children) {
      if (node.keyword != "parameter" || std::isnan(node.number())) continue;
      if (std::ranges::find(names, node.name()) == names.end()) continue;
      return node.number() * own_unit(node).value_or(unit);
    }
    return fallback;
  }

  double offset_km(std::string_view name) const {
    return parameter({name}, unit_km_ * 1000, 0) / 1000;
  }

  /// Mercator keeps circles round, but enlarges them by 1 / cos(latitude). This is the scale
  /// halfway between the least and the greatest among the places.
  double mercator_scale(const Points& points) const {
    const Extent north(points.y);
    if (north.low > north.high) return 1;
    const double at_equator =
        parameter({"scale factor", "scale factor at natural origin"}, 1, 1) *
        std::cos(
            parameter({"standard parallel 1", "latitude of 1st standard parallel"}, one_degree, 0));
    const double equator = offset_km("false northing") / unit_km_;
    const auto scale_at = [&](double from_equator) {
      return at_equator * std::cosh(from_equator * unit_km_ / (at_equator * equator_radius_km));
    };
    const double least = scale_at(std::clamp(equator, north.low, north.high) - equator);
    const double greatest = scale_at(north.farthest_from(equator));
    const double middle = (least + greatest) / 2;
    if (!std::isfinite(middle) || middle <= 0) return 1;
    warn_of_error(greatest / middle - 1,
                  "Mercator's scale changes with latitude, and is corrected for the map's middle");
    return middle;
  }

  void warn_of_error(double error, std::string_view cause) const {
    if (!std::isfinite(error) || error <= tolerated_distortion) return;
    request_.warn(fmt::format("distances are distorted by up to {:.2g}%: {}; {}",
                              std::min(100 * error, 99.0), cause, remedy));
  }

  const WktNode& conversion_;
  std::string method_;
  double unit_km_;
  const tables::Request& request_;
};

}  // namespace

Points apply_projection(Points points, std::string_view prj, const tables::Request& request) {
  if (prj.starts_with("\xEF\xBB\xBF")) prj.remove_prefix(3);
  const std::string text = lower(prj);
  std::string_view unread = text;
  WktNode root;
  read_wkt(unread, root, 0);
  const WktNode* system = horizontal_system(root);
  if (system == nullptr) {
    if (!trim(prj).empty()) request.warn("its .prj file is not well-known text, so it is unused");
    // Longitudes up to 360 are a fault to report, and no sign of a plane.
    points.on_plane =
        Extent(points.x).farthest_from(0) > 360 || Extent(points.y).farthest_from(0) > 360;
    return points;
  }
  const std::optional<double> unit = own_unit(*system);
  points.on_plane = is_plane_system(*system);
  if (!unit) return points;
  if (points.on_plane) {
    points.unit_km = PlaneSystem(*system, *unit, request).ground_unit_km(points);
  } else if (const double degrees = *unit / one_degree; std::abs(degrees - 1) > 1e-3) {
    for (double& x : points.x) x *= degrees;
    for (double& y : points.y) y *= degrees;
  }
  return points;
}

}  // namespace epitie::scan
