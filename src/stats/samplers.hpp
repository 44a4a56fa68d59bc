#pragma once

#include <cstddef>
#include <vector>

#include "core/random.hpp"

namespace epitie {

/// Independent values strictly between 0 and 1.
std::vector<double> independent_shares(std::size_t count, Random& random);
/// One value in each of `count` equal strata, in random order: a column of a Latin hypercube.
std::vector<double> stratified_shares(std::size_t count, Random& random);

/// The design of Saltelli et al. 2010, one vector for each input, from a randomly shifted Sobol
/// sequence. It has `blocks` blocks of `inputs + 2` points: A, B, then A with each input from B.
std::vector<std::vector<double>> saltelli_design(std::size_t blocks, std::size_t inputs,
                                                 Random& random);

}  // namespace epitie
