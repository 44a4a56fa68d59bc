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
  /// As `residuals`, from one run of each point, all with the same random numbers. If it is empty,
  /// no input is found to be inert.
  std::function<Points(const Points& points)> paired_residuals;
  /// An input's quantile on the scale on which the model is smoothest; the quantile if it is empty.
  std::function<double(std::size_t input, double share)> coordinate;
};

/// It is empty if too few points had residuals.
struct Found {
  std::vector<double> best;
  Points posterior;
  /// For a random model, the emulator's residuals at `best`, and their standard errors.
  std::vector<double> expected, errors;
  std::vector<std::size_t> inert;  ///< the inputs that change no residual
};

/// For a deterministic model: samples the posterior on the model itself, then finds the least
/// squares from the best sample.
Found search_exactly(const Objective& objective, std::size_t samples, Random& random);

/// For a random model, in about `runs` runs. The first wave of points covers the priors, and the
/// others go where an `Emulator` of all the runs so far agrees with the targets. The posterior is
/// sampled on the last emulator, allowing for its error.
Found search_noisily(const Objective& objective, std::size_t runs, std::size_t samples,
                     Random& random);
/// The smallest `runs` that `search_noisily` can work with.
std::size_t fewest_runs(std::size_t inputs, std::size_t targets);

/// Whether one input's posterior is plainly narrower than its prior, or lies elsewhere.
bool differs_from_prior(const Points& posterior, std::size_t input);
/// Whether the posterior differs from the prior in any input, or ties two of them together.
bool is_informed(const Points& posterior);

}  // namespace epitie::study
