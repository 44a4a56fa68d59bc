#pragma once

#include <span>
#include <string>
#include <vector>

#include "simulator/engine/request.hpp"

namespace epitie {

/// A programme's coverage, as read from its table.
struct Coverage {
  VaryingId share{};
  bool pooled = false;  ///< parts with the same share count as one
};
/// Reads `pool_equal_groups` beside a coverage.
Coverage read_pooling(const ParameterReader& in, const VaryingValues& values, VaryingId share,
                      bool by_default = false);

/// Whether a part's value is ever above 0, or ever falls, between two calendar years.
bool is_ever_positive(const Varying::Part& part, double from, double to);
bool ever_falls(const Varying::Part& part, double from, double to);

/// Turns a coverage into whole places, and keeps the account of how they were filled.
class Places {
 public:
  struct Count {
    double people = 0, covered = 0;
  };
  /// Parts that share their places: those of one named group, or of equal share if `pooled`.
  struct Pool {
    std::vector<std::size_t> parts;
    double share = 0;
    double rounding = 0;   ///< uniform; drawn again when the people have been replaced
    double overdrawn = 0;  ///< person-years of cover beyond the places
    double people_seen = 0, replaced = 0;

    Count total(std::span<const Count> by_part) const;
    /// Rounded at random, and so right on average.
    double places(double people) const { return std::floor(share * people + rounding); }
    /// For cover that is not taken away: chance leaves a person or two too many in a group, so as
    /// many places stay empty later, for as long.
    double places_to_fill(double people) const;
  };

  Places() = default;
  Places(const World& world, Coverage coverage, KeyedRandom luck);

  void begin_step(const World& world);
  const std::vector<Pool>& pools() const { return pools_; }
  /// Notes that these counts hold for the coming `years`.
  void record(const World& world, std::span<const Count> by_part, double years);

  /// With a row for each part, for the owner to add to and pass to `finish`.
  Request::Terms terms(const World& world) const;
  void finish(Run& run, Request::Terms terms) const;

 private:
  void regroup(const Varying& varying);

  Coverage coverage_;
  KeyedRandom luck_;
  std::vector<double> shares_;
  std::vector<Pool> pools_;
  std::vector<std::size_t> owners_;  // for each part, the one under whose label it counts now
  std::vector<Count> by_owner_;
  std::vector<std::size_t> twins_;  // for each part, the first that has always had its share
  std::vector<bool> has_shared_;    // with another part that had people
  Request request_;                 // each part alone, each while it shares, and then all
};

}  // namespace epitie
