#pragma once

#include <vector>

#include "scan/search/likelihood.hpp"
#include "scan/search/null_model.hpp"

namespace epitie::scan {

/// The largest log-likelihood ratio of any circle, in each of the search's replicates. It runs on
/// the caller's TBB arena.
std::vector<double> null_maxima(const Sites& sites, const Likelihood& likelihood,
                                const NullSampler& sampler, const Search& search);

}  // namespace epitie::scan
