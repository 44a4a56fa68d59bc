#pragma once

#include <string>
#include <vector>

#include "io/tables/grid.hpp"

namespace epitie::tables {

/// The rows that name a table's columns: one, with perhaps groups above it and units below.
struct Heading {
  std::size_t top = 0;  ///< rows above this are a title
  std::size_t row = 0;
  std::size_t end = 0;  ///< the first row of data
  std::vector<std::string> names;
  bool has_years_across = false;
  std::string subject;  ///< what stands over all of those years, as in WHO's tables
};

/// Looks among the rows before `end`. Refuses a table that has no header.
Heading find_heading(const Grid& grid, std::size_t end, const Request& request);

}  // namespace epitie::tables
