#include "io/tables/layout/total_judge.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "io/tables/cells.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {
namespace {

/// So many rows show whether a column names things or sorts them, and whether a word marks sums.
constexpr std::size_t telling_rows = 1000;
constexpr std::size_t most_marked_columns = 20;

enum class Verdict { data, doubtful, total };

/// What the rows that are not suspect have in a column.
struct LabelKind {
  bool names_rows = false;  ///< nearly every row has its own label
  bool is_scale = false;    ///< answers, such as "none" and "partial"
  bool is_full = true;
};

LabelKind label_kind(const TableCells& cells, std::size_t column,
                     const std::vector<bool>& suspect) {
  LabelKind kind;
  std::unordered_set<std::string_view> labels;
  std::size_t seen = 0;
  std::size_t labelled = 0;
  for (std::size_t row = 0; row < cells.rows() && seen < telling_rows; ++row) {
    if (suspect[row]) continue;
    ++seen;
    const std::string_view label = cells.text(row, column);
    kind.is_full = kind.is_full && !cells.is_blank(row, column);
    kind.is_scale = kind.is_scale || is_degree_word(label);
    if (label.empty()) continue;
    ++labelled;
    labels.insert(label);
  }
  kind.names_rows = 2 * labelled > seen && 10 * labels.size() >= 9 * labelled;
  return kind;
}

/// Judges the marks of one column.
class ColumnJudge {
 public:
  ColumnJudge(const TableCells& cells, TotalSums& sums, const std::vector<bool>& suspect,
              std::size_t column, const std::vector<TotalMark>& marks)
      : cells_(cells), sums_(sums), column_(column), kind_(label_kind(cells, column, suspect)) {
    const std::string key = name_key(cells.name(column));
    is_sex_ = key == "sex" || key == "gender" || key == "sexe" || key == "sexo";
    for (const std::size_t other : sums.label_columns()) {
      if (other == column) continue;
      const LabelKind kind = label_kind(cells, other, suspect);
      if (kind.is_full) full_columns_.push_back(other);
      if (kind.names_rows && other < column) naming_columns_.push_back(other);
    }
    for (const TotalMark& mark : marks) marked_.push_back(mark.row);
    for (const TotalMark& mark : marks) {
      Uses& uses = uses_[cells.text(mark.row, column)];
      if (++uses.count > telling_rows) continue;
      const Evidence found = evidence(mark);
      uses.adding += found.adds_up ? 1 : 0;
      uses.breakdowns += found.heads_breakdown ? 1 : 0;
    }
  }

  Verdict verdict(const TotalMark& mark) {
    if (mark.word == TotalWord::certain) return Verdict::total;
    const Uses& uses = uses_.at(cells_.text(mark.row, column_));
    const std::size_t judged = std::min(uses.count, telling_rows);
    // A word that repeats is judged as a whole, since small numbers add up by chance.
    if (3 * uses.adding >= 2 * judged) return Verdict::total;
    if (mark.word == TotalWord::possible) return Verdict::data;
    if (mark.word == TotalWord::qualified) {
      return uses.count == 1 ? qualified_verdict(mark) : Verdict::data;
    }
    if (kind_.is_scale && !kind_.names_rows) return Verdict::data;
    const bool is_last = mark.row + 1 == cells_.rows();
    const bool is_named =
        !kind_.is_scale && !is_sex_ && kind_.names_rows && !has_own_name(mark.row);
    if (mark.word == TotalWord::total) {
      if (is_named || (uses.count == 1 && lacks_a_label(mark.row))) return Verdict::total;
      if (uses.count == 1 && is_last && column_ == 0 && !kind_.is_scale) return Verdict::total;
    } else if (is_sex_) {
      return Verdict::data;  // a rate for both sexes is a value of its own
    } else if (mark.word == TotalWord::overall && uses.count == 1 && is_named &&
               (is_last || mark.row == 0)) {
      return Verdict::total;
    }
    // An answer comes and goes at random, where a total is alone or heads each breakdown.
    const bool is_regular = 3 * uses.breakdowns >= 2 * judged || 3 * uses.adding > judged;
    const bool is_alone = uses.count == 1 && (mark.word != TotalWord::all || is_named);
    return is_regular || is_alone || is_named ? Verdict::doubtful : Verdict::data;
  }

 private:
  struct Uses {
    std::size_t count = 0;
    std::size_t adding = 0;
    std::size_t breakdowns = 0;
  };
  struct Evidence {
    bool adds_up = false;
    bool is_near = false;
    bool heads_breakdown = false;
  };

  Evidence evidence(const TotalMark& mark) {
    const SumMatch all = sums_.with_all(mark.row);
    const SumMatch beside = sums_.with_neighbours(mark.row);
    const TotalSums::Peers peers = sums_.with_peers(mark.row, column_, marked_);
    // A lone "all" is no subtotal, and a few of many answers add up to anything.
    const bool has_blocks = marked_.size() > 1 || mark.word >= TotalWord::qualified;
    const bool is_answer = kind_.is_scale || has_own_name(mark.row);
    const auto convinces = [&](const SumMatch& match) {
      return is_answer ? match.large || match.equal > 1 : match.adds_up();
    };
    return {
        .adds_up = convinces(all) || (has_blocks && convinces(beside)) || convinces(peers.match),
        .is_near = all.near || all.equal > 0,
        .heads_breakdown = peers.is_breakdown};
  }

  /// "South total" beside rows of "South" is one, though its numbers are rates. "Total Lilongwe"
  /// may be a filling station.
  Verdict qualified_verdict(const TotalMark& mark) {
    const std::string_view label = cells_.text(mark.row, column_);
    std::vector<std::string> words = words_of(label);
    // "Population, total" is the name of an indicator.
    const bool ends_in_word = words.back().starts_with("tota") && label.find(',') == label.npos;
    std::erase_if(words, [](const std::string& word) { return word.starts_with("tota"); });
    bool names_neighbours = false;
    for (const std::size_t row : {mark.row - 1, mark.row + 1}) {
      if (row >= cells_.rows()) continue;
      for (const std::size_t column : sums_.label_columns()) {
        names_neighbours = names_neighbours || words_of(cells_.text(row, column)) == words;
      }
    }
    const bool is_bare = lacks_a_label(mark.row);
    if (names_neighbours && (ends_in_word || is_bare)) return Verdict::total;
    return names_neighbours || is_bare || (ends_in_word && kind_.names_rows) ||
                   evidence(mark).is_near
               ? Verdict::doubtful
               : Verdict::data;
  }

  bool lacks_a_label(std::size_t row) const {
    return std::ranges::any_of(full_columns_,
                               [&](std::size_t column) { return cells_.is_blank(row, column); });
  }

  /// Whether an earlier column names the row, as it does every other.
  bool has_own_name(std::size_t row) const {
    return std::ranges::any_of(naming_columns_, [&](std::size_t column) {
      const std::string_view label = cells_.text(row, column);
      return !label.empty() && total_word(label) == TotalWord::none;
    });
  }

  const TableCells& cells_;
  TotalSums& sums_;
  std::size_t column_;
  LabelKind kind_;
  bool is_sex_ = false;
  std::vector<std::size_t> full_columns_;
  std::vector<std::size_t> naming_columns_;
  std::vector<std::size_t> marked_;
  std::unordered_map<std::string_view, Uses> uses_;
};

/// Whether the last row is blank in a column of labels that every other row fills.
bool ends_without_label(const TableCells& cells, const std::vector<bool>& suspect) {
  const std::size_t last = cells.rows() - 1;
  for (std::size_t column = 0; column < cells.columns(); ++column) {
    if (!cells.is_blank(last, column)) continue;
    if (column > 0 && !std::isnan(cells.number(0, column))) continue;
    std::size_t row = 0;
    while (row < last && (suspect[row] || !cells.is_blank(row, column))) ++row;
    if (row == last) return true;
  }
  return false;
}

}  // namespace

Totals judge_totals(const TableCells& cells, TotalMarks marks) {
  Totals totals;
  if (cells.rows() < 2) return totals;
  // A column that says "Total" or "All ages" throughout tells no row from another.
  std::erase_if(marks, [&](const auto& column) {
    return column.second.size() == cells.rows() &&
           std::ranges::all_of(column.second, [&](const TotalMark& mark) {
             return mark.word == column.second.front().word;
           });
  });
  while (marks.size() > most_marked_columns) marks.erase(std::prev(marks.end()));
  std::vector<bool> suspect(cells.rows());
  for (const auto& [column, found] : marks) {
    for (const TotalMark& mark : found) suspect[mark.row] = true;
  }
  const std::size_t last = cells.rows() - 1;
  const bool unlabelled = last > 1 && !suspect[last] && ends_without_label(cells, suspect);
  if (marks.empty() && !unlabelled) return totals;
  if (unlabelled) suspect[last] = true;

  TotalSums sums(cells, suspect);
  for (const auto& [column, found] : marks) {
    ColumnJudge judge(cells, sums, suspect, column, found);
    for (const TotalMark& mark : found) {
      const Verdict verdict = judge.verdict(mark);
      if (verdict == Verdict::data) continue;
      (verdict == Verdict::total ? totals.sure : totals.doubtful)
          .emplace(mark.row, cells.text(mark.row, column));
    }
  }
  if (const SumMatch match = sums.with_all(last); unlabelled && match.equal > 0) {
    (match.equal > 1 && match.large ? totals.sure : totals.doubtful).emplace(last, "");
  }
  if (totals.sure.size() == cells.rows()) totals.sure.clear();
  for (const auto& [row, label] : totals.sure) totals.doubtful.erase(row);
  return totals;
}

}  // namespace epitie::tables
