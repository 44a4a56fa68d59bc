#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/random.hpp"

namespace epitie {

using Points = std::vector<std::vector<double>>;

Points latin_hypercube(std::size_t count, std::size_t dimensions, Random& random);

struct Particles {
  Points points;
  std::vector<double> log_likelihoods;
};

/// An equally weighted sample of the posterior, for a uniform prior on the unit cube. It is
/// sequential Monte Carlo with adaptive tempering (Del Moral, Doucet and Jasra 2006) and
/// differential-evolution moves (ter Braak 2006). `log_likelihoods` takes many points at a time and
/// may give minus infinity. The sample is empty if it does so for all of the first points.
Particles sample_posterior(std::size_t count, std::size_t dimensions,
                           const std::function<std::vector<double>(const Points&)>& log_likelihoods,
                           Random& random);

}  // namespace epitie
