#include "io/tables/meaning/codes.hpp"

#include <map>

#include "io/tables/request.hpp"

namespace epitie {

Column in_words(const Column& column) {
  if (column.is_text || column.labels.empty()) return column;
  std::map<std::string, int> uses;
  for (const auto& [code, label] : column.labels) ++uses[label];
  Column named{.name = column.name, .is_text = true};
  for (std::size_t row = 0; row < column.size(); ++row) {
    const auto found =
        column.is_missing(row) ? column.labels.end() : column.labels.find(column.numbers[row]);
    if (found == column.labels.end()) {
      named.texts.push_back(column.text(row));
    } else if (uses[found->second] > 1) {
      named.texts.push_back(fmt::format("{} ({})", found->second, found->first));
    } else {
      named.texts.push_back(found->second);
    }
  }
  return named;
}

Table with_codes(Table table, const ReadOptions& options) {
  for (Column& column : table.columns) {
    if (!column.labels.empty() && tables::listed(options.as_labels, column.name)) {
      column = in_words(column);
    }
  }
  return table;
}

}  // namespace epitie
