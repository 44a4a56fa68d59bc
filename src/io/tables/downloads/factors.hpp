#pragma once

#include <vector>

#include "io/tables/downloads/cell_reader.hpp"
#include "io/tables/downloads/selection.hpp"

namespace epitie::downloads {

/// Sets the factor of each figure of the series, and turns those such as "<0.1" into numbers. Adds
/// to `notes` what it took them for.
void set_factors(const Layout& layout, const SeriesRequest& request, const Selection& selection,
                 const CellReader& cells, Series& series, std::vector<std::string>& notes);

}  // namespace epitie::downloads
