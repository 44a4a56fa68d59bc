#pragma once

#include <string>
#include <vector>

#include "io/tables/downloads/layout.hpp"

namespace epitie::downloads {

/// The 0.01 of "Prevalence (%)", or the 0.001 of "Incidence per 1000"; 1 if it states no unit.
double stated_unit(std::string_view name);

/// Some values that are of one thing, and what is known of their unit.
struct Evidence {
  Measure measure = Measure::other;
  std::size_t row = 0;  ///< one of theirs
  bool plain = false;
  /// Of the values with no per cent sign, with those of other places; missing if there are none.
  double largest = missing;
  double largest_chosen = missing;
  bool has_percent_signs = false;
  bool is_censored = false;
  bool has_bounds_in_cells = false;
};

/// What the values are multiplied by, and what the user is told of that.
struct Scaling {
  double factor = 1;
  std::string note, warning;
};

/// The request's `scale`, or else the file's unit: never both.
Scaling scaling_of(const Layout& layout, const SeriesRequest& request, const Evidence& evidence);

}  // namespace epitie::downloads
