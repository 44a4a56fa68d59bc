#pragma once

#include <string>
#include <vector>

#include "io/tables/downloads/series.hpp"
#include "io/tables/downloads/wording.hpp"
#include "io/tables/meaning/column_roles.hpp"

namespace epitie::downloads {

/// A column of values, with those that say how sure they are. Any of the latter may be null.
struct Block {
  const Column* value = nullptr;
  const Column *low = nullptr, *high = nullptr, *sd = nullptr, *interval = nullptr;
  Period period;  ///< if the years are across

  /// Null for a footnote.
  const Column** place_of(Part part);
};

/// Which column of a table says what. Any may be null.
struct Layout {
  Layout(const Table& table, const SeriesRequest& request);

  const Table& table;
  ColumnRoles roles;
  std::vector<Block> blocks;  ///< one, or one for each year if they are `across`
  bool across = false;
  bool has_bounds_across = false;
  const Column *year = nullptr, *outcome = nullptr, *sex = nullptr, *ages = nullptr;
  const Column* subgroup = nullptr;       ///< AIDSinfo's Subgroup, or DHS's Characteristic
  std::vector<const Column*> breakdowns;  ///< others in which a total may stand beside its parts
  std::vector<const Column*> places, indicators;  ///< names before codes
  const Column* unit = nullptr;

  bool has_usual_columns = false;  ///< nothing in the headers marks it as a download
  /// "DHS" or "AIDSinfo", whose exports give shares as percentages without saying so.
  std::string publisher;

 private:
  void find_descriptions(const SeriesRequest& request);
  void find_year(const SeriesRequest& request);
  void find_years_across();
  const Column& find_values(const SeriesRequest& request);
  void find_errors(Block& block) const;
  bool is_from_dhs() const;
  bool describes_rows(const Column& column) const;
};

/// Whether a column has a field's own name, so that it is no guess.
bool has_own_name(const Column& column);

}  // namespace epitie::downloads
