#pragma once

#include <string>
#include <vector>

#include "population/files/population_file.hpp"

namespace epitie {

/// `population.codes`: what the codes of the table of people mean.
std::vector<std::string> read_people_codes(const ParameterReader& in);

/// An attribute's column, in words if `codes` give it any. Scenarios name a file's own codes and
/// spellings as levels, so those stay as they are, and doubts about them are only reported.
Column attribute_cells(PopulationFile& file, const Column& column,
                       const std::vector<std::string>& codes);

}  // namespace epitie
