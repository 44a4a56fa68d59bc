#pragma once

#include <optional>

#include "io/tables/column_types.hpp"
#include "io/tables/layout/heading.hpp"

namespace epitie::tables {

// Each of these gives a grid with the same rows, or nothing if there is nothing to mend.

/// Each cell of the body that a merge covers takes the merge's value; a number, with a warning.
/// A text that is merged across its row is a subheading, and goes into `body.skipped`.
std::optional<Grid> with_merges_filled(const Grid& grid, const Heading& heading, Body& body,
                                       const Request& request);

/// AIDSinfo puts no quotes around a country or a footnote, so that a comma in one splits it.
std::optional<Grid> with_texts_rejoined(const Grid& grid, const Heading& heading, const Body& body,
                                        const Request& request);

bool is_footnote_column(std::string_view name);

}  // namespace epitie::tables
