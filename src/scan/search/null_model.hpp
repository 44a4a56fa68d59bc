#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "scan/search/sites.hpp"

namespace epitie::scan {

/// Gives a replicate's cases by site. Any thread may call it.
using NullSampler = std::function<std::vector<std::int64_t>(std::uint64_t replicate)>;

/// Spreads the observed number of cases at random: over the people tested, each at most once, for
/// Bernoulli, and in proportion to population for Poisson. `sites` must outlive the sampler.
NullSampler null_sampler(const Sites& sites, CountModel model, std::uint64_t seed);

}  // namespace epitie::scan
