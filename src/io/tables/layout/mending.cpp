#include "io/tables/layout/mending.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/cells.hpp"

namespace epitie::tables {
namespace {

void copy_cell(const Grid& from, std::size_t row, std::size_t column, Grid& to) {
  const std::string_view cell = from.cell(row, column);
  from.is_stored_number(row, column) ? to.add_number(cell) : to.add_cell(cell);
}

/// The cell whose value a column takes, down to a line.
struct MergeCover {
  std::size_t last_line = 0;
  std::size_t row = 0;
  std::size_t column = 0;
};

}  // namespace

std::optional<Grid> with_merges_filled(const Grid& grid, const Heading& heading, Body& body,
                                       const Request& request) {
  if (grid.merges().empty() || body.first == body.end) return std::nullopt;
  std::unordered_multimap<std::size_t, Merge> by_line;
  for (const Merge& merge : grid.merges()) {
    if (merge.first_line >= grid.line(body.first)) by_line.emplace(merge.first_line, merge);
  }
  if (by_line.empty()) return std::nullopt;

  const std::size_t columns = heading.names.size();
  const std::vector<bool> wanted = request.wanted_among(heading.names);
  std::vector<MergeCover> covers(columns);
  bool warned = false;
  Grid filled(request);
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    const std::size_t line = grid.line(row);
    const bool is_alone = grid.filled(row) == 1;
    const auto [first, last] = by_line.equal_range(line);
    for (auto each = first; each != last && row < body.end; ++each) {
      const Merge& merge = each->second;
      const std::string_view value = grid.cell(row, merge.first_column);
      if (value.empty()) continue;
      if (is_alone && merge.last_column > merge.first_column && !looks_numeric(value)) {
        if (body.skipped.empty() || body.skipped.back() != row) body.skipped.push_back(row);
        continue;
      }
      for (std::size_t i = merge.first_column; i < std::min(merge.last_column + 1, columns); ++i) {
        covers[i] = {merge.last_line, row, merge.first_column};
      }
    }
    for (std::size_t i = 0; i < std::max(columns, grid.width(row)); ++i) {
      if (i >= columns || row >= body.end || line > covers[i].last_line ||
          heading.names[i].empty() || !grid.cell(row, i).empty()) {
        copy_cell(grid, row, i, filled);
        continue;
      }
      copy_cell(grid, covers[i].row, covers[i].column, filled);
      const std::string_view value = grid.cell(covers[i].row, covers[i].column);
      if (warned || !wanted[i] || !looks_numeric(value)) continue;
      warned = true;
      request.warn(fmt::format(
          "merged cells hold numbers, first {} in column \"{}\" on line {}, and each cell got the "
          "whole number; if it should count once, unmerge them",
          shortened(value), shortened(heading.names[i]), grid.line(covers[i].row)));
    }
    filled.end_row(line);
  }
  return filled;
}

bool is_footnote_column(std::string_view name) {
  constexpr std::string_view ending = "footnote";
  return name.size() >= ending.size() &&
         opens_with(name.substr(name.size() - ending.size()), ending);
}

std::optional<Grid> with_texts_rejoined(const Grid& grid, const Heading& heading, const Body& body,
                                        const Request& request) {
  const std::vector<std::string>& names = heading.names;
  if (std::ranges::none_of(names, is_footnote_column) ||
      !is_year(names[names.size() > 1 ? 1 : 0])) {
    return std::nullopt;
  }
  Grid joined(request);
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    const bool is_data = row >= body.first && row < body.end;
    for (std::size_t i = 0, column = 0; i < grid.width(row); ++column) {
      std::string text(grid.cell(row, i++));
      if (is_data && column < names.size() && (column == 0 || is_footnote_column(names[column]))) {
        const bool is_last = column + 1 == names.size();
        const auto has_spare_cell = [&] { return grid.width(row) - i + column >= names.size(); };
        while (!text.empty() && has_spare_cell() &&
               (is_last ? i < grid.extent(row) : is_word(grid.cell(row, i)))) {
          text.append(", ").append(grid.cell(row, i++));
        }
      }
      joined.add_cell(text);
    }
    joined.end_row(grid.line(row));
  }
  return joined;
}

}  // namespace epitie::tables
