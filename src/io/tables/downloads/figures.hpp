#pragma once

#include <cmath>
#include <optional>
#include <string_view>

#include "core/table.hpp"

namespace epitie::downloads {

/// A number as it is published: "10.1", "12%", "<0.1" or ">95".
struct Figure {
  enum class Side { exact, below, above };

  double number = missing;  ///< "12%" is 0.12
  Side side = Side::exact;
  bool percent = false;  ///< it has a per cent sign
  double factor = 1;     ///< from the file's unit to the model's

  bool given() const { return !std::isnan(number); }
  double scaled() const { return factor * number; }
};

/// What one cell says, such as "10.1 [9.0 - 11.4]". None of it need be given.
struct Estimate {
  Figure value, low, high;

  bool is_bare() const { return value.side == Figure::Side::exact && !low.given(); }
};

/// Whether a cell stands for no value: empty, "...", "No data" and the like.
bool says_nothing(std::string_view cell);
/// Nothing if the cell is neither an estimate nor a mark for none. `decimal` is '.' or ','.
std::optional<Estimate> estimate_in(std::string_view cell, char decimal);
/// Two bounds with no value, such as "9.0 - 11.4" or "(95% CI: 9.0, 11.4)".
std::optional<Estimate> interval_in(std::string_view cell, char decimal);

}  // namespace epitie::downloads
