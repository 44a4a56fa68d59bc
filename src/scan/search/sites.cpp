#include "scan/search/sites.hpp"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/targets.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <nanoflann.hpp>
#include <numbers>

namespace epitie::scan {
namespace {

using Point = std::array<double, 3>;

/// Limits are inclusive, and this keeps rounding from making them otherwise.
constexpr double inclusive = 1 + 1e-12;

Point point_of(const Place& place, bool on_plane) {
  if (on_plane) return {place.x, place.y, 0};
  const double lon = place.x * std::numbers::pi / 180;
  const double lat = place.y * std::numbers::pi / 180;
  return {earth_radius_km * std::cos(lat) * std::cos(lon),
          earth_radius_km * std::cos(lat) * std::sin(lon), earth_radius_km * std::sin(lat)};
}

double chord(const Point& a, const Point& b) {
  const double x = a[0] - b[0];
  const double y = a[1] - b[1];
  const double z = a[2] - b[2];
  return std::sqrt(x * x + y * y + z * z);
}

void sort_keys(std::vector<hwy::uint128_t>& keys) {
  // Highway's sort aborts on a processor with no vector instructions, as some virtual ones are.
  static const bool has_vectors = (hwy::SupportedTargets() & ~(HWY_SCALAR | HWY_EMU128)) != 0;
  has_vectors ? hwy::Sorter()(keys.data(), keys.size(), hwy::SortAscending())
              : std::sort(keys.begin(), keys.end());
}

std::vector<Site> merge_by_point(const Places& places) {
  std::map<Point, std::vector<std::size_t>> at_point;
  for (std::size_t i = 0; i < places.all.size(); ++i) {
    at_point[point_of(places.all[i], places.on_plane)].push_back(i);
  }
  std::vector<Site> sites;
  for (auto& [point, here] : at_point) {
    std::ranges::sort(here, {}, [&](std::size_t i) { return places.all[i].id; });
    Site& site = sites.emplace_back(Site{.point = point, .places = here});
    for (const std::size_t i : here) {
      site.people += places.all[i].people;
      site.cases += std::llround(places.all[i].cases);
    }
  }
  return sites;
}

/// Rounds populations, in about their 16th digit, so that every sum of them is exact. The same
/// sites then tie exactly, in whatever order a circle adds them.
void make_sums_exact(std::vector<Site>& sites) {
  double total = 0;
  for (const Site& site : sites) total += site.people;
  if (total == 0) return;
  const double grain = std::ldexp(1.0, std::ilogb(total) - 51);
  for (Site& site : sites) site.people = std::ceil(site.people / grain) * grain;
}

}  // namespace

/// A k-d tree, with the members that nanoflann asks of its data.
struct Sites::Index {
  using Tree =
      nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Index>, Index, 3>;

  explicit Index(std::vector<Point> all) : points(std::move(all)), tree(3, *this) {}

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t site, std::size_t axis) const { return points[site][axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

  /// Takes the sites that the tree finds, as keys that sort by distance and then by site.
  struct Collector {
    const std::vector<Point>& points;
    Point centre;
    double limit;
    std::vector<hwy::uint128_t>& keys;

    bool full() const { return true; }
    double worstDist() const { return 1.001 * limit * limit + 1e-300; }
    bool addPoint(double /*squared*/, std::size_t site) {
      const double distance = chord(centre, points[site]);
      if (distance <= limit) keys.push_back({site, std::bit_cast<std::uint64_t>(distance)});
      return true;
    }
  };

  std::vector<Point> points;
  Tree tree;
};

Sites::Sites(const Places& places, const Search& search)
    : sites_(merge_by_point(places)),
      on_plane_(places.on_plane),
      unit_km_(on_plane_ ? search.plane_unit_km.value_or(1) : 1),
      max_chord_(inclusive * search.max_radius_km / unit_km_) {
  make_sums_exact(sites_);
  std::vector<Point> points;
  for (const Site& site : sites_) {
    points.push_back(site.point);
    people_ += site.people;
    cases_ += site.cases;
  }
  max_people_ = inclusive * search.max_share * people_;
  index_ = std::make_unique<Index>(std::move(points));
}

Sites::~Sites() = default;

void Sites::find_circles(std::size_t centre, std::vector<Circle>& circles) const {
  std::vector<hwy::uint128_t> keys;
  Index::Collector near{index_->points, sites_[centre].point, max_chord_, keys};
  if (std::isinf(max_chord_)) {
    keys.reserve(sites_.size());
    for (std::size_t site = 0; site < sites_.size(); ++site) near.addPoint(0, site);
  } else {
    index_->tree.findNeighbors(near, near.centre.data(), {});
  }
  sort_keys(keys);
  circles.clear();
  double inside = 0;
  for (const hwy::uint128_t& key : keys) {
    inside += sites_[key.lo].people;
    if (inside > max_people_ || inside == people_) break;
    circles.push_back({static_cast<std::uint32_t>(key.lo), inside});
  }
}

std::vector<std::size_t> Sites::tour() const {
  return {index_->tree.vAcc.begin(), index_->tree.vAcc.end()};
}

double Sites::distance_km(std::size_t from, std::size_t to) const {
  const double straight = chord(sites_[from].point, sites_[to].point);
  if (on_plane_) return straight * unit_km_;
  return 2 * earth_radius_km * std::asin(std::min(1.0, straight / (2 * earth_radius_km)));
}

}  // namespace epitie::scan
