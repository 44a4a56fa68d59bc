#pragma once

#include <vector>

#include "io/tables/downloads/series.hpp"

namespace epitie::study {

/// The unused columns whose names or cells suggest that they say what the series' values are about,
/// or how sure they are.
std::vector<const Column*> meaningful_columns(const Table& table, const downloads::Series& series);

}  // namespace epitie::study
