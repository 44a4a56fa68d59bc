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

enum class Verdict { data, doubtful, total };

/// What the rows that are not suspect have in a column.
struct LabelKind {
  bool names_rows = false;  ///< nearly every row has its own label
  bool is_scale = false;    ///< answers, such as "some" and "partial"
  bool is_full = true;
  bool holds_numbers = false;  ///< such as months or years
};

LabelKind label_kind(const TableCells& cells, std::size_t column,
                     const std::vector<bool>& suspect) {
  LabelKind kind;
  std::unordered_set<std::string_view> labels;
  std::size_t seen = 0;
  std::size_t labelled = 0;
  std::size_t numbers = 0;
  for (std::size_t row = 0; row < cells.rows() && seen < telling_rows; ++row) {
    if (suspect[row]) continue;
    ++seen;
    const std::string_view label = cells.text(row, column);
    kind.is_full = kind.is_full && !cells.is_blank(row, column);
    kind.is_scale = kind.is_scale || is_degree_word(label);
    numbers += std::isnan(cells.number(row, column)) ? 0 : 1;
    if (label.empty()) continue;
    ++labelled;
    labels.insert(label);
  }
  kind.names_rows = 2 * labelled > seen && 10 * labels.size() >= 9 * labelled;
  kind.holds_numbers = 10 * numbers > 9 * seen;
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
      uses.sums_all = uses.sums_all || found.sums_all;
      ++judged_;
      adding_ += found.adds_up ? 1 : 0;
      uses.breakdowns += found.heads_breakdown || found.sums_a_block ? 1 : 0;
    }
  }

  Verdict verdict(const TotalMark& mark) {
    if (mark.word == TotalWord::total && kind_.holds_numbers) return Verdict::total;
    const Uses& uses = uses_.at(cells_.text(mark.row, column_));
    if (mark.word == TotalWord::certain) {
      // A sub-total hysterectomy is an answer: it recurs, and sums nothing.
      const bool is_answer =
          uses.count > 2 && 3 * std::max(uses.adding, uses.breakdowns) < uses.count &&
          uses.count <= telling_rows && !kind_.names_rows && !lacks_a_label(mark.row);
      return is_answer ? Verdict::doubtful : Verdict::total;
    }
    const std::size_t judged = std::min(uses.count, telling_rows);
    // A word that repeats is judged as a whole, since small numbers add up by chance.
    if (3 * uses.adding >= 2 * judged && (uses.sums_all || 2 * adding_ >= judged_))
      return Verdict::total;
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
    bool sums_all = false;
  };
  struct Evidence {
    bool adds_up = false;
    bool sums_all = false;
    bool is_near = false;
    bool heads_breakdown = false;
    bool sums_a_block = false;  ///< in some column, though not in most
  };

  Evidence evidence(const TotalMark& mark) {
    const SumMatch all = sums_.with_all(mark.row);
    const SumMatch beside = sums_.with_neighbours(mark.row);
    const TotalSums::Peers peers = sums_.with_peers(mark.row, column_, marked_);
    // A lone "all" is no subtotal, and a few of many answers add up to anything.
    const bool has_blocks = marked_.size() > 1 || mark.word >= TotalWord::qualified;
    const bool is_answer = kind_.is_scale || has_own_name(mark.row);
    const auto convinces = [&](const SumMatch& match) {
      return is_answer ? match.large || (match.equal > 1 && match.adds_up()) : match.adds_up();
    };
    const bool sums_all =
        convinces(all) || all.equal > 1 ||
        (mark.word == TotalWord::total && !kind_.is_scale && kind_.names_rows && all.equal > 0);
    return {.adds_up = sums_all || (has_blocks && convinces(beside)) || convinces(peers.match),
            .sums_all = sums_all,
            .is_near = all.near || all.equal > 0,
            .heads_breakdown = peers.is_breakdown,
            .sums_a_block = beside.equal > 0};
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
  std::size_t judged_ = 0;
  std::size_t adding_ = 0;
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

void judge_unlabelled_end(const TableCells& cells, Totals& totals) {
  const std::size_t last = cells.rows() - 1;
  std::vector<bool> suspect(cells.rows());
  for (const auto& [row, label] : totals.sure) suspect[row] = true;
  if (last < 2 || suspect[last] || !ends_without_label(cells, suspect)) return;
  suspect[last] = true;
  const SumMatch match = TotalSums(cells, suspect).with_all(last);
  if (match.adds_up()) (match.equal > 1 && match.large ? totals.sure : totals.doubtful)[last] = "";
}

/// A country's row may stand above or below its districts, with no word to say so.
void judge_named_ends(const TableCells& cells, Totals& totals) {
  if (cells.rows() < 4 || cells.rows() > telling_rows || !totals.sure.empty()) return;
  for (const std::size_t row : {std::size_t{0}, cells.rows() - 1}) {
    std::vector<bool> suspect(cells.rows());
    suspect[row] = true;
    const TotalSums sums(cells, suspect);
    const SumMatch match = sums.with_all(row);
    if (match.equal < 2 || !match.large) continue;
    const std::vector<std::size_t>& labels = sums.label_columns();
    totals.doubtful.emplace(row, labels.empty() ? "" : cells.text(row, labels.front()));
  }
}

/// Whether the marked rows are larger than the usual in some column, as sums are.
bool stand_out(const TableCells& cells, const std::vector<TotalMark>& marks) {
  constexpr std::size_t sample = 200;
  for (std::size_t column = 0; column < std::min<std::size_t>(cells.columns(), 40); ++column) {
    double marked = 0;
    double others = 0;
    for (std::size_t i = 0; i < sample; ++i) {
      const std::size_t row = marks[i * marks.size() / sample].row;
      marked += std::fmax(0, cells.number(row, column));
      others += std::fmax(0, cells.number(i * cells.rows() / sample, column));
    }
    if (others > 0 && marked > 1.3 * others) return true;
  }
  return false;
}

TotalWord surest(const std::vector<TotalMark>& marks) {
  return std::ranges::max(marks, {}, &TotalMark::word).word;
}

/// The columns worth judging, which takes a pass over all rows for each. Those with the surest
/// words come first.
std::vector<std::size_t> columns_to_judge(const TableCells& cells, const TotalMarks& marks) {
  std::vector<std::pair<TotalWord, std::size_t>> ranked;
  for (const auto& [column, found] : marks) {
    // A column that says "Total" or "All ages" throughout tells no row from another.
    const TotalWord word = surest(found);
    const auto is_same = [word](const TotalMark& mark) { return mark.word == word; };
    if (found.size() == cells.rows() && std::ranges::all_of(found, is_same)) continue;
    ranked.emplace_back(word, column);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  ranked.resize(std::min(ranked.size(), std::clamp<std::size_t>(200'000 / cells.rows(), 4, 20)));
  std::vector<std::size_t> columns;
  for (const auto& [word, column] : ranked) {
    const std::vector<TotalMark>& found = marks.at(column);
    if (word >= TotalWord::total || found.size() < telling_rows || stand_out(cells, found)) {
      columns.push_back(column);
    }
  }
  return columns;
}

}  // namespace

Totals judge_totals(const TableCells& cells, const TotalMarks& marks) {
  Totals totals;
  if (cells.rows() < 2) return totals;
  const std::vector<std::size_t> columns = columns_to_judge(cells, marks);
  std::vector<bool> likely(cells.rows());
  for (const std::size_t column : columns) {
    for (const TotalMark& mark : marks.at(column)) {
      if (mark.word >= TotalWord::total) likely[mark.row] = true;
    }
  }
  for (const std::size_t column : columns) {
    const std::vector<TotalMark>& found = marks.at(column);
    std::vector<bool> suspect = likely;
    for (const TotalMark& mark : found) suspect[mark.row] = true;
    TotalSums sums(cells, suspect);
    ColumnJudge judge(cells, sums, suspect, column, found);
    for (const TotalMark& mark : found) {
      const Verdict verdict = judge.verdict(mark);
      if (verdict == Verdict::data) continue;
      (verdict == Verdict::total ? totals.sure : totals.doubtful)
          .emplace(mark.row, cells.text(mark.row, column));
    }
  }
  judge_unlabelled_end(cells, totals);
  judge_named_ends(cells, totals);
  if (totals.sure.size() == cells.rows()) totals.sure.clear();
  for (const auto& [row, label] : totals.sure) totals.doubtful.erase(row);
  return totals;
}

}  // namespace epitie::tables
