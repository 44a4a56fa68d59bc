#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "io/tables/downloads/layout.hpp"

namespace epitie::downloads {

/// Reads the estimates in a table's blocks, whether their columns came as numbers or as text.
class CellReader {
 public:
  explicit CellReader(const Layout& layout);

  /// Nothing for a cell that is neither an estimate nor a mark for none.
  std::optional<Estimate> estimate(const Column& column, std::size_t row) const;
  /// The number in a column of bounds or errors, which may be null. Other text is an InputError.
  Figure figure(const Column* column, std::size_t row) const;
  /// The same for a column that has both bounds in each cell.
  Estimate interval(const Column* column, std::size_t row) const;

  /// The blocks' columns of numbers, whose per cent signs the table has lost.
  std::vector<std::string> columns_of_numbers() const;
  /// Gives those columns as text, from which `estimate` then takes the signs.
  void learn_signs(Table written);
  /// A cell such as "1,200" that was read as thousands with nothing to confirm it; often empty.
  const std::string& doubtful_cell() const { return doubtful_cell_; }

 private:
  const Table& table_;
  std::vector<const Column*> columns_;
  std::unordered_map<const Column*, std::vector<std::string>> written_;
  char decimal_ = '.';
  std::string doubtful_cell_;
};

}  // namespace epitie::downloads
