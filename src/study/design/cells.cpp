#include "study/design/cells.hpp"

#include <filesystem>

#include "core/parameters/percentages.hpp"
#include "core/text.hpp"
#include "io/scenario/scenario_file.hpp"

namespace epitie::study {

Value cell_value(const Table& table, const Column& column, std::size_t row) {
  const bool builtin = table.source.starts_with("builtin:");
  const Source source{table.where(row),
                      builtin ? "builtin:" : std::filesystem::path(table.source).parent_path()};
  if (column.is_text) {
    const std::string folded = lower(column.texts[row]);  // spreadsheets write TRUE and FALSE
    return parse_value(folded == "true" || folded == "false" ? folded : column.texts[row], source);
  }
  Value value(column.numbers[row]);
  value.source = std::make_shared<const Source>(source);
  return value;
}

Cell to_cell(const Value& value) {
  if (const std::optional<double> number = value.number()) return *number;
  if (const auto quantity = is_percentage(value) ? value.quantity() : std::nullopt) {
    return to_cell(in_unit(*quantity, quantity->amount));
  }
  return value.text() ? *value.text() : value.to_toml();
}

std::string cell_text(const Cell& cell) {
  Column column;
  column.push(cell);
  return column.text(0);
}

Value in_unit(const Quantity& like, double amount) {
  return like.unit.empty() ? Value(amount) : Value(like.with_amount(amount));
}

double amount_in(const Quantity& like, const Quantity& quantity) {
  if (like.unit_days == quantity.unit_days) return quantity.amount;
  return like.dimension == Dimension::time ? quantity.amount * quantity.unit_days / like.unit_days
                                           : quantity.amount * like.unit_days / quantity.unit_days;
}

}  // namespace epitie::study
