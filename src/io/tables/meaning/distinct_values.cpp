#include "io/tables/meaning/distinct_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/text.hpp"
#include "io/tables/labels.hpp"

namespace epitie {
namespace {

DistinctValues::Entry entry_at(const Column& column, std::size_t row) {
  DistinctValues::Entry entry{.first_row = row};
  entry.code =
      column.is_text ? parse_number(column.texts[row]).value_or(missing) : column.numbers[row];
  if (std::isnan(entry.code)) {
    entry.word = column.texts[row];
    entry.no_value = says_no_value(entry.word) == NoValue::said;
  } else if (const auto label = column.labels.find(entry.code); label != column.labels.end()) {
    entry.word = label->second;
    entry.no_value = is_missing_code(column, entry.code, entry.word);
  }
  return entry;
}

template <typename Key, typename Cells>
void gather(const Column& column, const Cells& cells, DistinctValues& values) {
  std::unordered_map<Key, std::uint32_t> index;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (column.is_missing(row)) continue;
    const auto [found, is_new] = index.try_emplace(cells[row], index.size());
    if (is_new) values.entries.push_back(entry_at(column, row));
    values.of_row[row] = found->second;
    ++values.entries[found->second].count;
  }
}

}  // namespace

bool is_missing_code(const Column& column, double code, const std::string& label) {
  const NoValue said = says_no_value(label);
  if (said == NoValue::not_said) return false;
  // Questionnaires keep negative codes, and those from 7 up, for this.
  if (code < 0 || code >= 7) return true;
  const auto is_real = [](const auto& other) {
    return says_no_value(other.second) == NoValue::not_said;
  };
  return said == NoValue::said && std::ranges::count_if(column.labels, is_real) != 1;
}

std::string DistinctValues::Entry::shown() const {
  if (std::isnan(code)) return fmt::format("\"{}\"", shortened(word, 40));
  if (word.empty() || parse_number(word)) return fmt::format("{}", code);
  return fmt::format("{} \"{}\"", code, shortened(word, 40));
}

DistinctValues::DistinctValues(const Column& column) : of_row(column.size(), none) {
  if (column.is_text) {
    gather<std::string_view>(column, column.texts, *this);
  } else {
    gather<double>(column, column.numbers, *this);
  }
}

}  // namespace epitie
