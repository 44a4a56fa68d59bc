#include "io/tables/grid.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/column_types.hpp"

namespace epitie::tables {
namespace {

std::vector<std::string> row_texts(const Grid& grid, std::size_t row) {
  std::vector<std::string> texts(grid.extent(row));
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = grid.cell(row, i);
  return texts;
}

bool holds_numbers(const Grid& grid, std::size_t row) {
  const std::vector<std::string> texts = row_texts(grid, row);
  return std::any_of(texts.begin(), texts.end(), looks_numeric);
}

/// The first row that names the required columns, or else the first that is as wide as the data.
std::size_t header_row(const Grid& grid, const std::vector<std::string>& required) {
  const std::size_t candidates = std::min(grid.rows(), most_title_rows + 1);
  for (std::size_t row = 0; row < candidates && !required.empty(); ++row) {
    const std::vector<std::string> texts = row_texts(grid, row);
    const auto named = [&](const std::string& name) { return listed(texts, name); };
    if (std::all_of(required.begin(), required.end(), named)) return row;
  }
  std::vector<std::size_t> extents;
  const std::size_t sample = std::min(grid.rows(), 4 * most_title_rows);
  for (std::size_t row = sample / 2; row < sample; ++row) extents.push_back(grid.extent(row));
  std::sort(extents.begin(), extents.end());
  const std::size_t usual = extents[extents.size() / 2];
  for (std::size_t row = 0; row < candidates; ++row) {
    if (grid.extent(row) < usual) continue;
    // Data under a header that is too short must not pass for the header.
    const bool under_names = row > 0 && grid.extent(row - 1) > 1 && !holds_numbers(grid, row - 1);
    return under_names && holds_numbers(grid, row) ? row - 1 : row;
  }
  return 0;
}

/// Past the last row of data. Notes under a table are lone texts, set off by a blank line.
std::size_t data_end(const Grid& grid, std::size_t header) {
  std::size_t end = grid.rows();
  if (grid.extent(header) < 2) return end;
  for (std::size_t row = end - 1; row > header + 1; --row) {
    const std::string_view text = grid.cell(row, 0);
    if (grid.extent(row) > 1 || text.find(' ') == std::string_view::npos) break;
    if (grid.line(row) > grid.line(row - 1) + 1) end = row;
  }
  return end;
}

bool ends_in_totals(const Grid& grid, std::size_t header, std::size_t end) {
  const auto is_total = [&](std::size_t row) {
    return listed({"total", "totals", "total:", "grand total", "sum"}, grid.cell(row, 0));
  };
  if (end < header + 3 || !is_total(end - 1)) return false;
  for (std::size_t row = header + 1; row + 1 < end; ++row) {
    if (is_total(row)) return false;
  }
  return true;
}

void check_row_widths(const Grid& grid, const Body& body, const Request& request) {
  const std::size_t header = body.first - 1;
  const std::size_t named = grid.extent(header);
  for (std::size_t row = body.first; row < body.end; ++row) {
    if (grid.width(row) >= named && grid.extent(row) <= grid.width(header)) continue;
    throw InputError(
        "{}, line {}: the row's cells number {}, not the {} of the header on line {}; give every "
        "row a cell for each column, and put quotes around a cell that holds '{}'",
        request.name, grid.line(row), grid.width(row), named, grid.line(header), body.separator);
  }
}

/// A column with no name, such as R's row names, is named by its place; if empty it gets no name.
std::vector<std::string> column_names(const Grid& grid, const Body& body) {
  std::vector<std::string> names = row_texts(grid, body.first - 1);
  const std::size_t unnamed = std::find(names.begin(), names.end(), "") - names.begin();
  for (std::size_t row = body.first; row < body.end; ++row) {
    for (std::size_t i = unnamed; i < grid.width(row); ++i) {
      if (grid.cell(row, i).empty()) continue;
      if (i >= names.size()) names.resize(i + 1);
      if (names[i].empty()) names[i] = fmt::format("column {}", i + 1);
    }
  }
  return names;
}

}  // namespace

void Grid::add_cell(std::string_view text) {
  text_ += trim_cell(text);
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

Table table_from_grid(const Grid& grid, char separator, const Request& request) {
  if (grid.rows() == 0) throw InputError("{} is empty; it needs a header and rows", request.name);
  const std::size_t header = header_row(grid, request.options.required);
  const std::vector<std::string> written = row_texts(grid, header);
  if (std::all_of(written.begin(), written.end(), looks_numeric)) {
    throw InputError("{}, line {}: numbers stand where the header should; name the columns",
                     request.name, grid.line(header));
  }
  const std::size_t end = data_end(grid, header);
  const Body body{header + 1, ends_in_totals(grid, header, end) ? end - 1 : end, separator};
  if (separator != 0) check_row_widths(grid, body, request);
  const std::vector<std::string> names = column_names(grid, body);
  std::vector<std::string> named = names;
  std::erase(named, "");
  request.check_size(body.end - body.first, names.size());
  if (header > 0) request.warn(fmt::format("skipped the title above line {}", grid.line(header)));
  if (body.end < grid.rows()) {
    request.warn(fmt::format("skipped the totals or notes from line {} on", grid.line(body.end)));
  }
  request.check_header(named);

  Table table;
  table.source = request.name;
  for (std::size_t row = body.first; row < body.end; ++row) table.lines.push_back(grid.line(row));
  ColumnTyper typer(grid, body, request);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty() && request.wants(names[i])) {
      table.columns.push_back(typer.read(i, names[i]));
    }
  }
  return table;
}

}  // namespace epitie::tables
