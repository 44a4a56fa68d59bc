#pragma once

#include <string_view>

namespace epitie::tables {

/// How surely a label marks a total, in English, French, Portuguese or Spanish.
enum class TotalWord {
  none,
  possible,   ///< "National", "Both sexes", "All Saints": only the numbers can tell
  all,        ///< "All", "Tous", which are also answers to questions
  overall,    ///< "Overall", "Ensemble", "All districts"
  qualified,  ///< "South total", but also "Total Care Clinic"
  total,      ///< "Total" alone
  certain,    ///< "Sub-total", "Grand total", "Total général"
};

TotalWord total_word_in_full(std::string_view cell);

/// Quick to say no, since it sees every cell of a file.
inline TotalWord total_word(std::string_view cell) {
  if (cell.size() < 3 ||
      (cell.front() <= '9' && cell.front() >= '+' && cell.back() <= '9' && cell.back() >= '0')) {
    return TotalWord::none;
  }
  return total_word_in_full(cell);
}

/// "partial" or "some": beside these, "total" and "all" are answers. "None" proves nothing, since
/// it heads many a table of education.
bool is_degree_word(std::string_view cell);

}  // namespace epitie::tables
