#pragma once

#include <functional>
#include <vector>

#include "stats/tempering.hpp"

namespace epitie::study {

/// What the search sees of a model. A point holds each input's quantile under its prior, so the
/// prior is uniform on the unit cube.
struct Objective {
  std::size_t inputs = 0;
  std::size_t targets = 0;
  /// For each point, the mean of its runs less each target, in sds of that target. A point that
  /// cannot be run, or whose outcome is undefined, has none.
  std::function<Points(const Points& points, std::size_t replicates)> residuals;
};

/// Both are empty if too few points had residuals.
struct Found {
  std::vector<double> best;
  Points posterior;
};

/// For a deterministic model: samples the posterior on the model itself, then finds the least
/// squares from the best sample.
Found search_exactly(const Objective& objective, std::size_t samples, Random& random);

/// For a random model, in about `runs` runs. Waves of points close in on the targets; each fits a
/// quadratic to the runs around it, which averages their noise, and the posterior is sampled on the
/// last of these. One input with one target first has its root bracketed.
Found search_noisily(const Objective& objective, std::size_t runs, std::size_t samples,
                     Random& random);
/// The smallest `runs` that `search_noisily` can work with.
std::size_t fewest_runs(std::size_t inputs, std::size_t targets);

}  // namespace epitie::study
