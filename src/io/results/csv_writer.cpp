#include "io/results/csv_writer.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "core/units.hpp"

namespace epitie {
namespace {

void append_csv_text(std::string& line, std::string_view text) {
  const bool formula = (trim(text).find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0) &&
                       !parse_quantity(text);
  const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string_view::npos ||
                      trim(text).size() != text.size();
  if (quoted) line += '"';
  if (formula) line += '\'';
  for (const char letter : text) line.append(letter == '"' ? 2 : 1, letter);
  if (quoted) line += '"';
}

void append_csv_number(std::string& line, double number) {
  if (std::isinf(number)) {
    line += number > 0 ? "Inf" : "-Inf";
  } else if (!std::isnan(number)) {
    fmt::format_to(std::back_inserter(line), "{}", number == 0 ? 0.0 : number);
  }
}

}  // namespace

void write_csv(const Table& table, bool header, const std::function<void(std::string_view)>& sink) {
  constexpr std::size_t piece = 1 << 16;
  std::string text;
  const auto add_line = [&](const auto& add_cell) {
    const std::size_t start = text.size();
    for (const Column& column : table.columns) {
      if (&column != table.columns.data()) text += ',';
      add_cell(column);
    }
    if (text.size() == start) text += "\"\"";  // readers skip a blank line
    text += '\n';
  };
  if (header) add_line([&](const Column& column) { append_csv_text(text, column.name); });
  for (std::size_t row = 0; row < table.rows(); ++row) {
    add_line([&](const Column& column) {
      column.is_text ? append_csv_text(text, column.texts[row])
                     : append_csv_number(text, column.numbers[row]);
    });
    if (text.size() < piece) continue;
    sink(text);
    text.clear();
  }
  sink(text);
}

std::string to_csv(const Table& table) {
  std::string text;
  write_csv(table, true, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace epitie
