#include "core/table.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie {
namespace {

std::string number_as_text(double number) {
  return std::isnan(number) ? "" : fmt::format("{}", number);
}

}  // namespace

bool Column::is_missing(std::size_t row) const {
  return is_text ? texts[row].empty() : std::isnan(numbers[row]);
}

std::string Column::text(std::size_t row) const {
  return is_text ? texts[row] : number_as_text(numbers[row]);
}

Cell Column::cell(std::size_t row) const { return is_text ? Cell(texts[row]) : Cell(numbers[row]); }

void Column::push(Cell value) {
  if (const double* number = std::get_if<double>(&value)) {
    is_text ? texts.push_back(number_as_text(*number)) : numbers.push_back(*number);
    return;
  }
  if (!is_text) {
    for (const double number : numbers) texts.push_back(number_as_text(number));
    numbers = {};
    is_text = true;
  }
  texts.push_back(std::get<std::string>(std::move(value)));
}

Table::Table(const std::vector<std::string>& names) {
  for (const std::string& name : names) columns.push_back({.name = name});
}

std::vector<std::string> Table::names() const {
  std::vector<std::string> found;
  found.reserve(columns.size());
  for (const Column& each : columns) found.push_back(each.name);
  return found;
}

void Table::add_row(std::vector<Cell> cells) {
  if (cells.size() != columns.size()) {
    throw std::logic_error(fmt::format("{} cells for the columns {}", cells.size(), join(names())));
  }
  for (std::size_t i = 0; i < cells.size(); ++i) columns[i].push(std::move(cells[i]));
}

const Column* Table::find(std::string_view name) const {
  for (const Column& each : columns) {
    if (each.name == name) return &each;
  }
  const std::string wanted = lower(name);
  for (const Column& each : columns) {
    if (lower(each.name) == wanted) return &each;
  }
  return nullptr;
}

const Column& Table::column(std::string_view name) const {
  if (const Column* found = find(name)) return *found;
  throw InputError("{} has no column \"{}\"; its columns are: {}",
                   source.empty() ? "the table" : source, name, join_some(names()));
}

const std::vector<double>& Table::numbers(std::string_view name) const {
  const Column& found = column(name);
  if (!found.is_text) return found.numbers;
  std::size_t row = 0;
  while (row + 1 < rows() && (found.is_missing(row) || parse_number(found.texts[row]))) ++row;
  throw InputError("{}: column \"{}\" should hold numbers, but has \"{}\"", where(row), found.name,
                   rows() > 0 ? shortened(found.texts[row]) : "");
}

std::string Table::where(std::size_t row) const {
  const std::string file = source.empty() ? "" : source + ", ";
  return row < lines.size() ? fmt::format("{}line {}", file, lines[row])
                            : fmt::format("{}row {}", file, row + 1);
}

}  // namespace epitie
