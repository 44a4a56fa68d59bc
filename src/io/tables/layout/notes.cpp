#include "io/tables/layout/notes.hpp"

#include <algorithm>
#include <unordered_set>

#include "io/tables/cells.hpp"

namespace epitie::tables {
namespace {

bool opens_with_any(std::string_view cell, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return opens_with(cell, start); });
}

std::size_t word_count(std::string_view text) {
  return text.empty() ? 0 : 1 + std::ranges::count(text, ' ');
}

/// Such as "Source: ..." or "Notes :", which is a note even if its commas have split it.
bool announces_a_note(std::string_view cell) {
  if (opens_with_any(cell, {"```", "\u00A9", "icf, 20", "icf international, 20"})) return true;
  const std::size_t colon = cell.find(':');
  if (colon == std::string_view::npos) return false;
  const std::string_view word = trim_cell(cell.substr(0, colon));
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{
          "source", "data source", "note", "footnote", "fonte", "fuente", "nota", "nb", "n.b.",
          "last updated", "citation", "suggested citation", "remarque", "abbreviation"},
      [&](std::string_view start) {
        return word.size() <= start.size() + 1 && opens_with(word, start);
      });
}

bool is_announced(const Grid& grid, std::size_t row) {
  return announces_a_note(grid.cell(row, 0)) ||
         grid.cell(row, 1).find("The DHS Program STATcompiler") ==
             std::string_view("2015. ").size();
}

/// A cell or two with no number, where the table has more columns than that.
bool could_be_a_note(const Grid& grid, std::size_t row, std::size_t columns) {
  const std::size_t extent = grid.extent(row);
  if (extent > 2 || columns < 2) return false;
  if (extent == 1) return !looks_numeric(grid.cell(row, 0));
  return !looks_numeric(grid.cell(row, 1)) && (columns > 2 || word_count(grid.cell(row, 1)) > 3);
}

/// Whether a row that could be a note could not as well be data with its numbers missing.
bool opens_notes(const Grid& grid, std::size_t row, std::size_t columns,
                 const std::unordered_set<std::string_view>& names) {
  const std::string_view first = grid.cell(row, 0);
  const std::size_t words = word_count(first);
  if (grid.extent(row) == 2) {
    // STATcompiler defines each indicator under the table.
    const bool explains = word_count(grid.cell(row, 1)) > 3;
    return explains && (names.contains(first) || (columns > 2 && grid.follows_blank(row)) ||
                        opens_with_any(first, {"*", "\u2020"}));
  }
  if (words == 1) {
    return first.size() <= 9 && opens_with_any(first, {"notes", "footnotes", "sources"});
  }
  const bool is_short_row = grid.width(row) < columns && grid.width(row - 1) >= columns;
  return grid.follows_blank(row) || words >= 12 || (words >= 5 && first.ends_with('.')) ||
         (words >= 5 && is_short_row && first.find(':') != std::string_view::npos) ||
         opens_with_any(first, {"*", "# ", "\u2020", "\u00B9", "(1) ", "[1] ", "(a) ", "1/ ",
                                "note ", "last updated", "downloaded ", "exported ", "generated "});
}

}  // namespace

std::size_t declared_end(const Grid& grid) {
  for (std::size_t row = 1; row < grid.rows(); ++row) {
    if (grid.follows_blank(row) && grid.cell(row, 0).starts_with("Data from database:") &&
        grid.extent(row - 1) > 2) {
      return row;
    }
  }
  return grid.rows();
}

std::size_t data_end(const Grid& grid, const Heading& heading, std::size_t end) {
  const std::unordered_set<std::string_view> names(heading.names.begin(), heading.names.end());
  const std::size_t columns = heading.names.size();
  for (std::size_t row = end - 1; row > heading.end; --row) {
    const bool announced =
        is_announced(grid, row) || grid.cell(row, 0).starts_with("Data from database:");
    if (!announced && !could_be_a_note(grid, row, columns)) break;
    if (announced || opens_notes(grid, row, columns, names)) end = row;
  }
  return end;
}

bool is_publishers_text(const Grid& grid, std::size_t first, std::size_t end) {
  if (end - first == 2 && grid.cell(first, 0) == "Data Source" &&
      grid.cell(first + 1, 0) == "Last Updated Date") {
    return true;
  }
  for (std::size_t row = first; row < end; ++row) {
    for (const std::string_view name :
         {"Data from database:", "STATcompiler", "World Population Prospects"}) {
      for (std::size_t i = 0; i < std::min<std::size_t>(grid.width(row), 6); ++i) {
        if (grid.cell(row, i).find(name) != std::string_view::npos) return true;
      }
    }
  }
  return false;
}

}  // namespace epitie::tables
