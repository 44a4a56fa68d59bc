#include "io/tables/column_names.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace epitie {

std::string plain_name(std::string_view name) {
  std::string plain = lower(name);
  std::ranges::replace_if(
      plain, [](char c) { return c == ' ' || c == '.' || c == '-'; }, '_');
  return plain;
}

const Column* find_by_plain_name(const Table& table, std::string_view plain) {
  for (const Column& column : table.columns) {
    if (plain_name(column.name) == plain) return &column;
  }
  return nullptr;
}

std::string name_of(const Table& table) {
  return table.source.empty() ? "the table" : table.source;
}

}  // namespace epitie
