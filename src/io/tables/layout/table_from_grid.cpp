#include <algorithm>

#include "core/error.hpp"
#include "io/tables/layout/mending.hpp"
#include "io/tables/layout/notes.hpp"
#include "io/tables/layout/total_rows.hpp"
#include "io/tables/meaning/codes.hpp"

namespace epitie::tables {
namespace {

/// A row of a table with years across may stop at its last value.
void check_row_widths(const Grid& grid, const Heading& heading, const Body& body,
                      const Request& request) {
  const std::size_t named = grid.extent(heading.row);
  const std::size_t room = std::max(grid.width(heading.row), heading.names.size());
  std::vector<std::size_t> short_lines;
  for (std::size_t row = body.first; row < body.end; ++row) {
    const std::size_t width = grid.width(row);
    if (width >= named && (width <= room || grid.extent(row) <= room)) continue;
    if (width + 1 == named && is_footnote_column(heading.names[width])) continue;
    if (width < named && heading.has_years_across) {
      short_lines.push_back(grid.line(row));
      continue;
    }
    throw InputError(
        "{}, line {}: the row's cells number {}, not the {} of the header on line {}; give every "
        "row a cell for each column, and put quotes around a cell that holds '{}'",
        request.name, grid.line(row), width, named, grid.line(heading.row), body.separator);
  }
  if (short_lines.empty()) return;
  request.warn(fmt::format(
      "the last years have no cells on {}, so they are missing; check that the file is whole",
      places_named("line", short_lines)));
}

/// Files that were joined end to end keep their headers.
void skip_repeated_headers(const Grid& grid, const Heading& heading, Body& body) {
  const std::size_t named = grid.extent(heading.row);
  if (named < 2) return;
  const std::size_t before = body.skipped.size();
  for (std::size_t row = body.first; row < body.end; ++row) {
    std::size_t same = 0;
    while (same < named && grid.cell(row, same) == grid.cell(heading.row, same)) ++same;
    if (same == named) body.skipped.push_back(row);
  }
  std::inplace_merge(body.skipped.begin(), body.skipped.begin() + before, body.skipped.end());
}

/// A column with no name, such as R's row names, is named by its place; if empty it gets no name.
std::vector<std::string> column_names(const Grid& grid, const Heading& heading, const Body& body) {
  std::vector<std::string> names = heading.names;
  const std::size_t unnamed = std::find(names.begin(), names.end(), "") - names.begin();
  for (std::size_t row = body.first; row < body.end; ++row) {
    for (std::size_t i = unnamed; i < grid.width(row); ++i) {
      if (grid.cell(row, i).empty()) continue;
      if (i >= names.size()) names.resize(i + 1);
      if (names[i].empty()) names[i] = fmt::format("column {}", i + 1);
    }
  }
  // AIDSinfo's trends end with the change since 2010, under the last year's name again.
  if (names.size() > 3 && names.end()[-2] == names.back() + "_upper") names.back() += " change";
  return names;
}

void warn_of_skipped_text(const Grid& grid, const Heading& heading, const Body& body,
                          const Request& request) {
  if (heading.top > 0 && !is_publishers_text(grid, 0, heading.top)) {
    request.warn(fmt::format("skipped the title above line {}", grid.line(heading.top)));
  }
  if (heading.end > heading.row + 1) {
    request.warn(fmt::format("took line {} for units or tags of the header, and not for data",
                             grid.line(heading.row + 1)));
  }
  if (!body.skipped.empty()) {
    std::vector<std::size_t> lines;
    lines.reserve(body.skipped.size());
    for (const std::size_t row : body.skipped) lines.push_back(grid.line(row));
    request.warn(fmt::format("skipped the headings or notes on {}", places_named("line", lines)));
  }
  if (body.end < grid.rows() && !is_publishers_text(grid, body.end, grid.rows())) {
    request.warn(fmt::format("skipped the notes from line {} on", grid.line(body.end)));
  }
}

Table table_from_body(const Grid& grid, const Heading& heading, Body body, const Request& request) {
  if (body.separator != 0) check_row_widths(grid, heading, body, request);
  skip_repeated_headers(grid, heading, body);
  const std::vector<std::string> names = column_names(grid, heading, body);
  std::vector<std::string> named = names;
  std::erase(named, "");
  warn_of_skipped_text(grid, heading, body, request);
  if (!request.options.keep_totals) skip_totals(grid, names, body, request);
  request.check_size(body.end - body.first - body.skipped.size(), names.size());
  request.check_header(named);

  Table table;
  table.source = request.name;
  table.lines.reserve(body.end - body.first);
  for (const std::size_t row : body.rows()) table.lines.push_back(grid.line(row));
  const std::vector<bool> wanted = request.wanted_among(names);
  std::vector<std::string> text_names = columns_with_worded_codes(request.options.codes);
  std::ranges::copy(request.options.as_text, std::back_inserter(text_names));
  const std::vector<bool> as_text = NameList(text_names).among(names);
  ColumnTyper typer(grid, std::move(body), request);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty() && wanted[i])
      table.columns.push_back(typer.read(i, names[i], as_text[i]));
  }
  if (!heading.subject.empty() && request.wants("Indicator") && !table.find("Indicator")) {
    table.columns.push_back({.name = "Indicator",
                             .is_text = true,
                             .texts = std::vector(table.lines.size(), heading.subject)});
  }
  return table;
}

}  // namespace

Table table_from_grid(const Grid& grid, char separator, const Request& request) {
  if (grid.rows() == 0) throw InputError("{} is empty; it needs a header and rows", request.name);
  const std::size_t end = declared_end(grid);
  const Heading heading = find_heading(grid, end, request);
  Body body{heading.end, std::max(heading.end, data_end(grid, heading, end)), separator};
  const std::optional<Grid> mended = separator == 0
                                         ? with_merges_filled(grid, heading, body, request)
                                         : with_texts_rejoined(grid, heading, body, request);
  return table_from_body(mended ? *mended : grid, heading, std::move(body), request);
}

}  // namespace epitie::tables
