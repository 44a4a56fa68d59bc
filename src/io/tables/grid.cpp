#include "io/tables/grid.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "io/tables/cells.hpp"

namespace epitie::tables {

void Grid::add_cell(std::string_view text) {
  const bool is_trim = !text.empty() && text.front() > ' ' && text.back() > ' ' &&
                       ((text.front() | text.back()) & 0x80) == 0;
  text_ += is_trim ? text : trim_cell(text);
  if (text_.size() > std::numeric_limits<std::uint32_t>::max() ||
      text_.size() > request_.options.limits.bytes) {
    throw InputError("{} is over the limit of {} bytes once unpacked", request_.name,
                     request_.options.limits.bytes);
  }
  cell_starts_.push_back(text_.size());
  const std::size_t width = cell_starts_.size() - 1 - row_starts_.back();
  if (width > request_.options.limits.columns) request_.check_size(0, width);
}

void Grid::add_number(std::string_view text) {
  if (stored_numbers_.size() + 1 != cell_starts_.size())
    stored_numbers_.resize(cell_starts_.size() - 1);
  stored_numbers_.push_back(true);
  add_cell(text);
}

void Grid::end_row(std::size_t line) {
  const std::size_t first = row_starts_.back();
  if (cell_starts_[first] == text_.size()) {
    cell_starts_.resize(first + 1);
    return;
  }
  row_starts_.push_back(cell_starts_.size() - 1);
  lines_.push_back(line);
  // The header and titles do not count; the exact check follows once they are known.
  request_.check_size(rows() - std::min(rows(), most_title_rows + 1), cell_starts_.size() / rows());
}

std::size_t Grid::extent(std::size_t row) const {
  std::size_t count = width(row);
  while (count > 0 && cell(row, count - 1).empty()) --count;
  return count;
}

std::size_t Grid::filled(std::size_t row) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < width(row); ++i) count += cell(row, i).empty() ? 0 : 1;
  return count;
}

}  // namespace epitie::tables
