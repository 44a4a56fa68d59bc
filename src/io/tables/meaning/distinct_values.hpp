#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/table.hpp"

namespace epitie {

/// Whether the label of one of a column's codes says that there is no value. Of the pair
/// "0 = doesn't know, 1 = knows", neither does.
bool is_missing_code(const Column& column, double code, const std::string& label);

/// A column's different cells, so that each is understood once.
struct DistinctValues {
  struct Entry {
    double code = missing;  ///< if the cell is a number
    std::string word;       ///< its label, or the cell if that is no number
    bool no_value = false;  ///< the word says so
    std::size_t first_row = 0;
    std::size_t count = 0;
    double number = missing;  ///< what it is taken for; the caller sets it

    /// Such as `98 "don't know"`.
    std::string shown() const;
  };
  static constexpr std::uint32_t none = UINT32_MAX;

  explicit DistinctValues(const Column& column);

  std::vector<Entry> entries;         ///< in the order of their first rows
  std::vector<std::uint32_t> of_row;  ///< `none` for an empty cell
};

}  // namespace epitie
