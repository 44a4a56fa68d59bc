#include "io/tables/downloads/cell_reader.hpp"

#include "io/tables/labels.hpp"

namespace epitie::downloads {

CellReader::CellReader(const Layout& layout) : table_(layout.table) {
  for (const Block& block : layout.blocks) {
    for (const Column* column : {block.value, block.low, block.high, block.sd, block.interval}) {
      if (column != nullptr) columns_.push_back(column);
    }
  }
  // The first cell that only one decimal mark fits settles it.
  for (const Column* column : columns_) {
    for (const std::string& cell : column->texts) {
      if (cell.find_first_of(".,") == std::string::npos) continue;
      const auto fits = [&](char mark) {
        return estimate_in(cell, mark) || interval_in(cell, mark);
      };
      const bool point = fits('.');
      if (point != fits(',')) {
        decimal_ = point ? '.' : ',';
        doubtful_cell_.clear();
        return;
      }
      if (point && doubtful_cell_.empty() && cell.find('.') == std::string::npos) {
        doubtful_cell_ = cell;
      }
    }
  }
}

std::optional<Estimate> CellReader::estimate(const Column& column, std::size_t row) const {
  if (column.is_text) return estimate_in(column.texts[row], decimal_);
  const auto written = written_.find(&column);
  const bool percent = written != written_.end() && written->second[row].ends_with('%');
  return Estimate{.value = {.number = column.numbers[row], .percent = percent}};
}

Figure CellReader::figure(const Column* column, std::size_t row) const {
  if (column == nullptr) return {};
  const std::optional<Estimate> found = estimate(*column, row);
  if (!found || found->low.given())
    refuse_cell(table_, *column, row, "a number, such as 9.5 or <0.1");
  return found->value;
}

Estimate CellReader::interval(const Column* column, std::size_t row) const {
  if (column == nullptr || says_nothing(column->text(row))) return {};
  const std::optional<Estimate> found = interval_in(column->text(row), decimal_);
  if (!found) refuse_cell(table_, *column, row, "two bounds, such as 9.0 - 11.4");
  return *found;
}

std::vector<std::string> CellReader::columns_of_numbers() const {
  std::vector<std::string> names;
  for (const Column* column : columns_) {
    if (!column->is_text) names.push_back(column->name);
  }
  return names;
}

void CellReader::learn_signs(Table written) {
  if (written.rows() != table_.rows() || written.columns.size() != table_.columns.size()) return;
  for (const Column* column : columns_) {
    Column& twin = written.columns[column - table_.columns.data()];
    if (!column->is_text && twin.is_text) written_.try_emplace(column, std::move(twin.texts));
  }
}

}  // namespace epitie::downloads
