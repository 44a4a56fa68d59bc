#include "io/scenario/named_table.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie {
namespace {

/// The reader's advice names options of the commands, which a scenario does not have.
void advise_without_options(std::string& warning) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 2> advice{
      {{"give its --encoding", "save the file as UTF-8"},
       {"--sheet picks among", "to read another, put it first among"}}};
  for (const auto& [old, instead] : advice) {
    const std::size_t at = warning.find(old);
    if (at != std::string::npos) warning.replace(at, old.size(), instead);
  }
}

}  // namespace

Table read_named_table(const TableReader& reader, const std::string& path,
                       const ReadOptions& options) {
  Table table = read_table_with(reader, path, options);
  if (options.warnings != nullptr) std::ranges::for_each(*options.warnings, advise_without_options);
  const auto is_in_percent = [](const Column& column) {
    return !column.is_text && Header(column.name).scale == 0.01;
  };
  // Each column that is asked for is compared with every header, so a vast number are not.
  constexpr std::size_t most_asked = 200;
  std::vector<std::string> already_given;
  ReadOptions as_written = options;
  as_written.warnings = &already_given;
  std::size_t asked = 0;
  for (const Column& column : table.columns) {
    if (asked == most_asked || !is_in_percent(column)) continue;
    as_written.as_text.push_back(column.name);
    ++asked;
  }
  if (asked == 0) return table;
  const Table written = read_table_with(reader, path, as_written);
  if (written.columns.size() != table.columns.size() || written.rows() != table.rows()) {
    throw InputError("{} changed while it was read", path);
  }
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    Column& column = table.columns[i];
    if (!written.columns[i].is_text || !is_in_percent(column)) continue;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (!written.columns[i].texts[row].ends_with('%')) continue;
      column.numbers[row] = rescaled(column.numbers[row], 100);
    }
  }
  return table;
}

double rescaled(double number, double scale) {
  if (scale == 1) return number;
  return parse_number(fmt::format("{:.15g}", number * scale)).value_or(number * scale);
}

bool is_row_names(const Table& table, const Column& column) {
  return &column == table.columns.data() &&
         (column.name == "column 1" || column.name == "Unnamed: 0" || column.name == "...1");
}

}  // namespace epitie
