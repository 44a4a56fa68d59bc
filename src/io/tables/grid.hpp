#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/request.hpp"

namespace epitie::tables {

/// Cells of a sheet that show as one, which the first of them holds. Both ends are included.
struct Merge {
  std::size_t first_line = 0;
  std::size_t last_line = 0;
  std::size_t first_column = 0;
  std::size_t last_column = 0;
};

/// The rows of a text file or a sheet that are not blank, before the header or any type is known.
class Grid {
 public:
  explicit Grid(const Request& request) : request_(request) {}

  /// Makes room for so many bytes of cells.
  void reserve(std::size_t bytes) { text_.reserve(bytes); }
  void add_cell(std::string_view text);
  /// A number that a sheet stores as one. Its decimal mark is a point, whatever the file's text
  /// uses.
  void add_number(std::string_view text);
  void end_row(std::size_t line);
  void add_merge(const Merge& merge) { merges_.push_back(merge); }

  std::size_t rows() const { return lines_.size(); }
  std::size_t line(std::size_t row) const { return lines_[row]; }
  std::size_t width(std::size_t row) const { return row_starts_[row + 1] - row_starts_[row]; }
  /// The width without the empty cells at the end.
  std::size_t extent(std::size_t row) const;
  /// The number of cells that are not empty.
  std::size_t filled(std::size_t row) const;
  bool follows_blank(std::size_t row) const { return row > 0 && line(row) > line(row - 1) + 1; }
  bool holds(char letter) const { return text_.find(letter) != std::string::npos; }
  const std::vector<Merge>& merges() const { return merges_; }
  /// Trimmed, and empty past the row's end.
  std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const std::size_t index = row_starts_[row] + column;
    return {text_.data() + cell_starts_[index], cell_starts_[index + 1] - cell_starts_[index]};
  }
  bool is_stored_number(std::size_t row, std::size_t column) const {
    const std::size_t index = row_starts_[row] + column;
    return index < stored_numbers_.size() && column < width(row) && stored_numbers_[index];
  }

 private:
  const Request& request_;
  std::string text_;
  std::vector<std::uint32_t> cell_starts_{0};
  std::vector<std::uint32_t> row_starts_{0};
  std::vector<std::size_t> lines_;
  std::vector<bool> stored_numbers_;  ///< by cell, up to the last such
  std::vector<Merge> merges_;
};

/// A title may take this many rows.
inline constexpr std::size_t most_title_rows = 50;

/// Finds the header and gives each column its type. `separator` is 0 for a sheet.
Table table_from_grid(const Grid& grid, char separator, const Request& request);

}  // namespace epitie::tables
