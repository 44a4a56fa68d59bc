#pragma once

#include <string>

#include "core/results.hpp"

namespace epitie::cli {

/// What the terminal shows of a study's results: the headline outcomes with their intervals, what
/// alternatives avert, what uncertainty depends on, and the tables that the model asks to show.
std::string headlines(const Results& results);

}  // namespace epitie::cli
