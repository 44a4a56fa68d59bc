#include "io/tables/layout/total_rows.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/layout/total_judge.hpp"
#include "io/tables/totals.hpp"

namespace epitie {
namespace tables {
namespace {

class CellsOfGrid final : public TableCells {
 public:
  CellsOfGrid(const Grid& grid, const std::vector<std::string>& names, const Body& body,
              char decimal)
      : grid_(grid), names_(names), rows_(body.rows()), decimal_(decimal) {}

  std::size_t rows() const override { return rows_.size(); }
  std::size_t columns() const override { return names_.size(); }
  std::string_view name(std::size_t column) const override { return names_[column]; }
  std::string_view text(std::size_t row, std::size_t column) const override {
    return grid_.cell(rows_[row], column);
  }
  double number(std::size_t row, std::size_t column) const override {
    const std::string_view cell = text(row, column);
    const char mark = grid_.is_stored_number(rows_[row], column) ? '.' : decimal_;
    if (const std::optional<double> value = cell_number(cell, mark)) return *value;
    return cell_number(cell, mark == '.' ? ',' : '.').value_or(missing);
  }

  std::size_t grid_row(std::size_t row) const { return rows_[row]; }
  TotalMarks marks() const {
    TotalMarks found;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const std::size_t width = std::min(grid_.width(rows_[row]), names_.size());
      for (std::size_t column = 0; column < width; ++column) {
        const TotalWord word = total_word(text(row, column));
        if (word != TotalWord::none) found[column].push_back({row, word});
      }
    }
    return found;
  }

 private:
  const Grid& grid_;
  const std::vector<std::string>& names_;
  std::vector<std::uint32_t> rows_;
  char decimal_;
};

class CellsOfTable final : public TableCells {
 public:
  explicit CellsOfTable(const Table& table) : table_(table) {}

  std::size_t rows() const override { return table_.rows(); }
  std::size_t columns() const override { return table_.columns.size(); }
  std::string_view name(std::size_t column) const override { return table_.columns[column].name; }
  std::string_view text(std::size_t row, std::size_t column) const override {
    const Column& cells = table_.columns[column];
    if (cells.is_text) return cells.texts[row];
    if (std::isnan(cells.numbers[row])) return {};
    const auto label = cells.labels.find(cells.numbers[row]);
    return label == cells.labels.end() ? std::string_view() : label->second;
  }
  double number(std::size_t row, std::size_t column) const override {
    const Column& cells = table_.columns[column];
    if (cells.is_text) return cell_number(cells.texts[row], '.').value_or(missing);
    return text(row, column).empty() ? cells.numbers[row] : missing;
  }

  TotalMarks marks() const {
    TotalMarks found;
    for (std::size_t column = 0; column < columns(); ++column) {
      const Column& cells = table_.columns[column];
      const auto marks_total = [](const auto& label) {
        return total_word(label.second) != TotalWord::none;
      };
      if (!cells.is_text && std::ranges::none_of(cells.labels, marks_total)) continue;
      for (std::size_t row = 0; row < rows(); ++row) {
        const TotalWord word = total_word(text(row, column));
        if (word != TotalWord::none) found[column].push_back({row, word});
      }
    }
    return found;
  }

 private:
  const Table& table_;
};

/// `place_of` gives a row's number in the file, which is that of a `noun`.
template <typename Place>
void warn_of_totals(const Totals& totals, std::string_view noun, const Place& place_of,
                    const Request& request) {
  const auto described = [&](const std::map<std::size_t, std::string_view>& rows) {
    std::vector<std::size_t> places;
    places.reserve(rows.size());
    for (const auto& [row, label] : rows) places.push_back(place_of(row));
    const std::string_view label = rows.begin()->second;
    return fmt::format("{} ({})", places_named(noun, places),
                       label.empty() ? "no label, but the sum of the rest"
                                     : fmt::format("\"{}\"", shortened(label)));
  };
  if (!totals.sure.empty()) {
    request.warn(fmt::format("skipped the {} on {}; remove a total, or rename a row that is data",
                             totals.sure.size() == 1 ? "total" : "totals", described(totals.sure)));
  }
  if (!totals.doubtful.empty()) {
    request.warn(fmt::format(
        "kept as data what may be a total, on {}; remove a total, or rename a row that is data",
        described(totals.doubtful)));
  }
}

template <typename Value>
void erase_rows(std::vector<Value>& values, const std::vector<bool>& gone) {
  std::size_t kept = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!gone[row]) std::swap(values[kept++], values[row]);
  }
  values.resize(kept);
}

}  // namespace

std::string places_named(std::string_view noun, const std::vector<std::size_t>& numbers) {
  constexpr std::size_t most = 10;
  std::string text = fmt::format("{}{} ", noun, numbers.size() > 1 ? "s" : "");
  for (std::size_t i = 0; i < std::min(numbers.size(), most); ++i) {
    if (i > 0) text += i + 1 == numbers.size() ? " and " : ", ";
    text += std::to_string(numbers[i]);
  }
  return numbers.size() > most ? fmt::format("{} and {} more", text, numbers.size() - most) : text;
}

void skip_totals(const Grid& grid, const std::vector<std::string>& names, Body& body,
                 const Request& request) {
  const char usual_mark = body.separator == ';' ? ',' : '.';
  const CellsOfGrid cells(grid, names, body,
                          request.options.decimal == 0 ? usual_mark : request.options.decimal);
  const Totals totals = judge_totals(cells, cells.marks());
  warn_of_totals(
      totals, "line", [&](std::size_t row) { return grid.line(cells.grid_row(row)); }, request);
  for (const auto& [row, label] : totals.sure) body.skipped.push_back(cells.grid_row(row));
  std::sort(body.skipped.begin(), body.skipped.end());
}

}  // namespace tables

void drop_totals(Table& table, const ReadOptions& options) {
  if (options.keep_totals) return;
  const tables::CellsOfTable cells(table);
  const tables::Totals totals = tables::judge_totals(cells, cells.marks());
  const bool has_lines = !table.lines.empty();
  tables::warn_of_totals(totals, has_lines ? "line" : "row",
                         [&](std::size_t row) { return has_lines ? table.lines[row] : row + 1; },
                         {name_of(table), options});
  if (totals.sure.empty()) return;
  std::vector<bool> gone(table.rows());
  for (const auto& [row, label] : totals.sure) gone[row] = true;
  for (std::size_t row = table.lines.size(); row < gone.size(); ++row)
    table.lines.push_back(row + 1);
  tables::erase_rows(table.lines, gone);
  for (Column& column : table.columns) {
    tables::erase_rows(column.numbers, gone);
    tables::erase_rows(column.texts, gone);
  }
}

}  // namespace epitie
