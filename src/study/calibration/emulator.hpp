#pragma once

#include <vector>

#include "stats/response_surface.hpp"

namespace epitie::study {

/// How far from the targets still counts as near: the covariance `own` x the targets' own +
/// `scatter` x that of the runs at one point. The emulator's error is always added.
struct Tolerance {
  double own = 1;
  double scatter = 0;
  /// Far from any run that error is vast, and would draw the posterior there by excusing any miss.
  /// So its changes from place to place move the misfit by no more than this.
  double leeway = 10;
};

/// Stands in for a random model's mean residuals over the whole of the priors.
///
/// It is a nest of surfaces. The first is fitted to every point, and each of the others to the
/// points that the one before could not rule out. So a place is excluded only because its outcomes
/// are far from the targets, never because the search has not been there.
class Emulator {
 public:
  static std::size_t fewest_points(std::size_t inputs) {
    return ResponseSurface::terms(inputs) + 3;
  }

  Emulator(Points inputs, Points residuals);

  /// Where an outer surface rules the point out, it is vastly lower, and rises towards the inside.
  double log_likelihood(const std::vector<double>& point, Tolerance tolerance) const;
  /// The surface that holds near the targets.
  const ResponseSurface& innermost() const { return levels_.back().surface; }

 private:
  struct Level {
    ResponseSurface surface;
    double cutoff = 0;  ///< the next level takes over where the screening misfit is at most this
  };
  std::vector<Level> levels_;
};

}  // namespace epitie::study
