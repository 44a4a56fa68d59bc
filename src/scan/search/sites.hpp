#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "scan/search/clusters.hpp"

namespace epitie::scan {

/// SaTScan's sphere, so that radius limits select the same places.
inline constexpr double earth_radius_km = 6367;

/// The places at one point.
struct Site {
  std::array<double, 3> point{};  ///< on the plane, or on the sphere in km
  double people = 0;
  std::int64_t cases = 0;
  std::vector<std::size_t> places;  ///< by id
};

/// A circle, as the site that it adds to the one before.
struct Circle {
  std::uint32_t site = 0;
  double people = 0;  ///< in the whole circle
};

/// The map that is scanned. Sites are in order of their coordinates, whatever the input's order.
class Sites {
 public:
  Sites(const Places& places, const Search& search);
  ~Sites();

  const std::vector<Site>& all() const { return sites_; }
  double people() const { return people_; }
  std::int64_t cases() const { return cases_; }

  /// Every circle around a site that is within the limits, smallest first. Sites at one distance
  /// join one at a time, lesser coordinates first.
  void find_circles(std::size_t centre, std::vector<Circle>& circles) const;
  /// Every site, in an order in which those that follow each other tend to be close.
  std::vector<std::size_t> tour() const;
  /// Along the plane or the sphere's surface.
  double distance_km(std::size_t from, std::size_t to) const;

 private:
  struct Index;

  std::vector<Site> sites_;
  std::unique_ptr<Index> index_;
  bool on_plane_;
  double unit_km_;
  double max_chord_;
  double max_people_ = 0;
  double people_ = 0;
  std::int64_t cases_ = 0;
};

}  // namespace epitie::scan
