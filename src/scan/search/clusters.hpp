#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "scan/places.hpp"

/// The circular spatial scan statistic (Kulldorff 1997).
namespace epitie::scan {

enum class Rates { high, low, both };

struct Search {
  Rates rates = Rates::both;
  double max_radius_km = infinity;
  double max_share = 0.5;  ///< of all people, in one circle
  std::int64_t min_cases_high = 2;
  std::int64_t min_cases_low = 0;
  std::optional<double> plane_unit_km;  ///< the unit of x and y; 1 km if not given
  std::size_t replicates = 999;
  std::uint64_t seed = 1;
  std::size_t threads = 0;  ///< 0 for every core
  const std::atomic<bool>* stop = nullptr;
  /// Tighter limits on the clusters that are reported. The test still allows for every circle.
  double reported_max_radius_km = infinity;
  double reported_max_share = 1;

  bool limits_reports() const {
    return reported_max_radius_km < max_radius_km || reported_max_share < max_share;
  }
};

struct Cluster {
  bool high = false;
  std::vector<std::size_t> members;  ///< in `Places::all`, from the centre outwards
  double radius_km = 0;
  double people = 0;
  double cases = 0;
  double llr = 0;
  double p = 0;  ///< `missing` without replicates
};

struct Findings {
  /// By falling log-likelihood ratio, sharing no place, down to the first whose p is 1.
  std::vector<Cluster> clusters;
  std::vector<double> null_llr;  ///< the largest ratio in each replicate
};

/// The result depends neither on the order of the places nor on the number of threads.
Findings find_clusters(const Places& places, const Search& search);

}  // namespace epitie::scan
