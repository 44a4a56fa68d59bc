#pragma once

#include <vector>

#include "io/tables/downloads/layout.hpp"

namespace epitie::downloads {

using Rows = std::vector<std::size_t>;

/// The rows that a request's `where` keeps.
struct Selection {
  /// Throws InputError, with some of the values that are there, if it keeps none.
  Selection(const Layout& layout, const SeriesRequest& request);

  bool names(const Column* column) const;

  Rows rows;
  /// Those, and the same rows of other places. Their values are in the same unit.
  Rows peers;
  std::vector<const Column*> columns;
  bool lists_several = false;  ///< for some column, so several series may be meant
};

/// A column's different cells in these rows, each in quotes, in the file's order.
std::vector<std::string> cells_in(const Column& column, const Rows& rows);

/// Where a column has both totals and their parts, keeps the totals; or the rows of the request's
/// sex and ages, if it has such. Returns the labels that were kept, or nothing if all rows were.
std::vector<std::string> keep_group(const Column& column, Sex sex, const std::string& ages,
                                    std::vector<Observation>& observations);

/// A sentence that says how to choose one of the column's series.
std::string how_to_choose(const Table& table, const Column& column, const Rows& rows,
                          const SeriesRequest& request);

}  // namespace epitie::downloads
