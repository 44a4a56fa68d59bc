#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace epitie {

/// A missing or undefined number. Files show it as an empty cell.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

using Cell = std::variant<double, std::string>;

/// Numbers or text, never both: text added to numbers turns them all to text.
struct Column {
  std::string name;
  bool is_text = false;
  std::vector<double> numbers;
  std::vector<std::string> texts;  ///< empty text is missing
  /// What its codes mean: the value labels of Stata, SPSS or R, or what the user said.
  std::map<double, std::string> labels;

  std::size_t size() const { return is_text ? texts.size() : numbers.size(); }
  bool is_missing(std::size_t row) const;
  /// Any cell as text; numbers in their shortest exact form.
  std::string text(std::size_t row) const;
  Cell cell(std::size_t row) const;
  void push(Cell value);
};

/// Tidy data, by column: what readers return and what results are made of.
struct Table {
  Table() = default;
  explicit Table(const std::vector<std::string>& names);

  std::vector<Column> columns;
  std::string source;              ///< the file it was read from, for messages
  std::vector<std::size_t> lines;  ///< each row's line in that file; empty if it has no lines

  std::size_t rows() const { return columns.empty() ? 0 : columns.front().size(); }
  std::vector<std::string> names() const;
  void add_row(std::vector<Cell> cells);

  /// The column of this name, in any letter case, or null.
  const Column* find(std::string_view name) const;
  /// As `find`, but a missing column is an InputError that lists the columns found.
  const Column& column(std::string_view name) const;
  /// A column's numbers. Text in it is an InputError that names the row.
  const std::vector<double>& numbers(std::string_view name) const;
  /// Such as "people.csv, line 12", for messages.
  std::string where(std::size_t row) const;
};

}  // namespace epitie
