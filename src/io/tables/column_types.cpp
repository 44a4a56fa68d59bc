#include "io/tables/column_types.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/cells.hpp"

namespace epitie::tables {
namespace {

/// A whole number with more digits than a double keeps: an id, which must stay distinct.
bool is_long_id(std::string_view cell, double number) {
  return std::abs(number) >= 0x1p53 && cell.find_first_not_of("0123456789") == std::string::npos;
}

/// Programs such as pandas write the id 12 as "12.0" in a column with gaps, and then it would not
/// match the same id in another file.
void drop_empty_decimals(Column& ids) {
  const auto is_whole = [](const std::string& id) {
    return id.empty() || (id.size() > 2 && id.ends_with(".0") &&
                          id.find_first_not_of("0123456789") == id.size() - 2);
  };
  if (!std::ranges::all_of(ids.texts, is_whole)) return;
  for (std::string& id : ids.texts) id.resize(id.empty() ? 0 : id.size() - 2);
}

}  // namespace

std::vector<std::uint32_t> Body::rows() const {
  std::vector<std::uint32_t> kept;
  kept.reserve(end - first);
  auto next = skipped.begin();
  for (std::size_t row = first; row < end; ++row) {
    if (next != skipped.end() && *next == row) {
      ++next;
    } else {
      kept.push_back(row);
    }
  }
  return kept;
}

std::optional<std::vector<double>> ColumnTyper::numbers(std::size_t index, char decimal) const {
  std::vector<double> values;
  bool any_number = false;
  bool any_word = false;
  for (const std::size_t row : rows_) {
    const std::string_view cell = grid_.cell(row, index);
    const std::optional<double> number =
        cell_number(cell, grid_.is_stored_number(row, index) ? '.' : decimal);
    if (number ? is_long_id(cell, *number) : !is_missing_number(cell)) return std::nullopt;
    any_number = any_number || number;
    any_word = any_word || (!number && !is_missing_mark(cell));
    if (values.empty()) values.reserve(rows_.size());
    values.push_back(number.value_or(missing));
  }
  if (any_word && !any_number) return std::nullopt;
  return values;
}

std::optional<std::size_t> ColumnTyper::doubtful_row(std::size_t index) const {
  std::optional<std::size_t> first;
  for (const std::size_t row : rows_) {
    const std::string_view cell = grid_.cell(row, index);
    if (grid_.is_stored_number(row, index)) continue;
    const auto is_mark = [](char letter) { return letter == '.' || letter == ','; };
    if (std::none_of(cell.begin(), cell.end(), is_mark) || is_missing_number(cell)) continue;
    if (!cell_number(cell, '.') || !cell_number(cell, ',')) return std::nullopt;
    if (!first) first = row;
  }
  return first;
}

bool ColumnTyper::looks_grouped(std::size_t index) const {
  std::size_t hundreds = 0;
  for (const std::size_t row : rows_) {
    const std::string_view cell = grid_.cell(row, index);
    if (cell.find_first_of(".,") != std::string_view::npos) continue;
    const double size = std::abs(cell_number(cell, '.').value_or(0));
    if (size >= 1000) return false;
    hundreds += size >= 100 ? 1 : 0;
  }
  return hundreds > 1;
}

char ColumnTyper::mark_shown() {
  if (mark_shown_) return *mark_shown_;
  bool point = false;
  bool comma = false;
  std::size_t width = 0;
  for (const std::size_t row : rows_) width = std::max(width, grid_.width(row));
  for (std::size_t index = 0; index < width; ++index) {
    const bool fits_point = numbers(index, '.').has_value();
    const bool fits_comma = numbers(index, ',').has_value();
    point = point || (fits_point && !fits_comma);
    comma = comma || (fits_comma && !fits_point);
  }
  return mark_shown_.emplace(point == comma ? '\0' : (point ? '.' : ','));
}

std::optional<std::vector<double>> ColumnTyper::numbers(std::size_t index,
                                                        const std::string& name) {
  if (request_.options.decimal != 0) return numbers(index, request_.options.decimal);
  std::optional<std::vector<double>> with_point = numbers(index, '.');
  if (!with_point) return numbers(index, ',');
  const std::optional<std::size_t> row = doubtful_row(index);
  if (!row) return with_point;

  // Sheets and comma-separated files write a decimal point, and only where a comma is the decimal
  // mark do spreadsheets separate with semicolons.
  const std::string_view cell = grid_.cell(*row, index);
  const bool has_point = cell.find('.') != std::string_view::npos;
  if (has_point && (body_.separator == ',' || body_.separator == 0)) {
    if (!grid_.holds(',') || mark_shown() != ',') return with_point;
    // Between commas, "1,2" might also be a list of answers.
    if (body_.separator == ',' && !std::exchange(warned_of_mark_, true)) {
      request_.warn(fmt::format(
          "read \"{}\" in column \"{}\" as {}, since another column has decimal commas; if that "
          "is wrong, give --decimal point",
          cell, shortened(name), cell_number(cell, ',').value_or(missing)));
    }
  }
  if (const char mark = mark_shown()) return numbers(index, mark);
  if (has_point != (body_.separator == ';')) return numbers(index, has_point ? '.' : ',');
  if (looks_grouped(index)) {
    const char decimal = has_point ? ',' : '.';
    request_.warn(
        fmt::format("read \"{}\" in column \"{}\" as {}, since the numbers beside it are whole and "
                    "in the hundreds; if "
                    "that is wrong, give --decimal {}",
                    cell, shortened(name), cell_number(cell, decimal).value_or(missing),
                    has_point ? "point" : "comma"));
    return numbers(index, decimal);
  }
  throw InputError(
      "{}, line {}: \"{}\" in column \"{}\" could be {} or {}, and no other number settles it; "
      "give --decimal point or --decimal comma, or save the file without thousands separators",
      request_.name, grid_.line(*row), cell, name, cell_number(cell, '.').value_or(missing),
      cell_number(cell, ',').value_or(missing));
}

Column ColumnTyper::read(std::size_t index, const std::string& name) {
  return read(index, name, listed(request_.options.as_text, name));
}

Column ColumnTyper::read(std::size_t index, const std::string& name, bool as_text) {
  if (!as_text) {
    if (std::optional<std::vector<double>> values = numbers(index, name)) {
      return {.name = name, .numbers = std::move(*values)};
    }
  }
  Column column{.name = name, .is_text = true};
  column.texts.reserve(rows_.size());
  for (const std::size_t row : rows_) {
    const std::string_view cell = grid_.cell(row, index);
    column.texts.emplace_back(is_missing_mark(cell) ? std::string_view() : cell);
  }
  if (as_text && lower(name).ends_with("id")) drop_empty_decimals(column);
  return column;
}

}  // namespace epitie::tables
