#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/tables/grid.hpp"

namespace epitie::tables {

/// The rows of a grid that hold data.
struct Body {
  std::size_t first = 0;
  std::size_t end = 0;
  char separator = 0;                ///< 0 for a sheet
  std::vector<std::size_t> skipped;  ///< rows between `first` and `end` that are not data, in order

  std::vector<std::uint32_t> rows() const;
};

/// Turns a grid's columns into numbers or text.
class ColumnTyper {
 public:
  ColumnTyper(const Grid& grid, Body body, const Request& request)
      : grid_(grid), body_(std::move(body)), rows_(body_.rows()), request_(request) {}

  Column read(std::size_t index, const std::string& name);
  Column read(std::size_t index, const std::string& name, bool as_text);

 private:
  std::optional<std::vector<double>> numbers(std::size_t index, char decimal) const;
  std::optional<std::vector<double>> numbers(std::size_t index, const std::string& name);
  /// The first row whose number depends on the decimal mark, if both marks fit the column.
  std::optional<std::size_t> doubtful_row(std::size_t index) const;
  /// Whether the cells with no mark are whole numbers in the hundreds, and none in the thousands.
  bool looks_grouped(std::size_t index) const;
  /// The only decimal mark that the file's other columns show, or 0.
  char mark_shown();

  const Grid& grid_;
  Body body_;
  std::vector<std::uint32_t> rows_;
  const Request& request_;
  std::optional<char> mark_shown_;
  bool warned_of_mark_ = false;
};

}  // namespace epitie::tables
