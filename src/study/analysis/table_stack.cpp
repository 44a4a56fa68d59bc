#include "study/analysis/table_stack.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace epitie::study {
namespace {

constexpr std::size_t most_cells_held = 4'000'000;

void pad_column(Column& column, std::size_t rows) {
  column.is_text ? column.texts.resize(rows) : column.numbers.resize(rows, missing);
}

void append_column(Column& column, Column& more) {
  if (column.size() == 0 && !column.is_text) {
    column = std::move(more);
  } else if (!column.is_text && !more.is_text) {
    column.numbers.insert(column.numbers.end(), more.numbers.begin(), more.numbers.end());
  } else {
    for (std::size_t row = 0; row < more.size(); ++row) column.push(more.cell(row));
  }
}

}  // namespace

void TableStack::add(const std::string& name, const std::vector<Cell>& labels, Table part) {
  Table& table = tables_.try_emplace(name, labels_).first->second;
  const std::size_t before = table.rows();
  const std::size_t added = part.rows();
  for (std::size_t i = 0; i < labels.size(); ++i) {
    for (std::size_t row = 0; row < added; ++row) table.columns[i].push(labels[i]);
  }
  for (Column& more : part.columns) {
    auto column = std::find_if(
        table.columns.begin() + static_cast<std::ptrdiff_t>(labels.size()), table.columns.end(),
        [&](const Column& each) { return each.name == more.name && each.size() == before; });
    if (column == table.columns.end()) {
      if (streamed_.contains(name)) {
        throw RunError(
            "{}.csv is too large to take a new column, \"{}\"; run these scenarios apart", name,
            more.name);
      }
      column = table.columns.insert(column, {.name = more.name});
      pad_column(*column, before);
    }
    append_column(*column, more);
  }
  for (Column& column : table.columns) pad_column(column, before + added);
  if (options_.on_overflow && name != "replicates" &&
      table.rows() * table.columns.size() > most_cells_held) {
    overflow(name, table);
  }
}

void TableStack::overflow(const std::string& name, Table& table) {
  options_.on_overflow(name, table);
  streamed_.insert(name);
  table = Table(table.names());
}

void TableStack::finish(Results& results) {
  for (auto& [name, table] : tables_) {
    if (streamed_.contains(name)) {
      overflow(name, table);
    } else {
      results.tables[name] = std::move(table);
    }
  }
  if (!streamed_.empty())
    results.facts["streamed"] = join({streamed_.begin(), streamed_.end()}, ",");
}

}  // namespace epitie::study
