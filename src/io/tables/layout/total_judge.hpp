#pragma once

#include "io/tables/layout/total_sums.hpp"
#include "io/tables/layout/total_words.hpp"

namespace epitie::tables {

/// A cell that has a word for a total.
struct TotalMark {
  std::size_t row = 0;
  TotalWord word = TotalWord::none;
};
/// By column, and within one in the order of the rows.
using TotalMarks = std::map<std::size_t, std::vector<TotalMark>>;

/// Rows, each with the label that drew attention to it.
struct Totals {
  std::map<std::size_t, std::string_view> sure;
  std::map<std::size_t, std::string_view> doubtful;
};

/// Tells totals from data that only have such a word, by their sums and by the table's shape.
Totals judge_totals(const TableCells& cells, const TotalMarks& marks);

}  // namespace epitie::tables
