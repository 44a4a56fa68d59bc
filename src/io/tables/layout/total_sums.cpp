#include "io/tables/layout/total_sums.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {
namespace {

// These bound the work on a wide or odd file to a few passes over a few of its columns.
constexpr std::size_t most_summed_columns = 16;
constexpr std::size_t most_label_columns = 8;
constexpr std::size_t most_groupings = 12;
constexpr std::size_t rows_that_type_a_column = 30;

bool names_a_label(std::string_view name) {
  const std::string key = Header(name).bare;
  return key == "year" || key == "annee" || key == "ano" || key == "time" || key == "period" ||
         key == "quarter" || key == "month" || key == "round";
}

}  // namespace

bool TableCells::is_blank(std::size_t row, std::size_t column) const {
  return is_missing_mark(text(row, column)) && std::isnan(number(row, column));
}

TotalSums::TotalSums(const TableCells& cells, const std::vector<bool>& suspect) : cells_(cells) {
  std::vector<std::size_t> sample;
  for (std::size_t row = 0; row < cells.rows() && sample.size() < rows_that_type_a_column; ++row) {
    if (!suspect[row]) sample.push_back(row);
  }
  for (std::size_t column = 0; column < cells.columns(); ++column) {
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const std::size_t row : sample) {
      if (!std::isnan(cells.number(row, column))) {
        ++numbers;
      } else if (!is_missing_number(cells.text(row, column))) {
        ++words;
      }
    }
    if (words > numbers || (numbers > 0 && names_a_label(cells.name(column)))) {
      if (label_columns_.size() < most_label_columns) label_columns_.push_back(column);
    } else if (numbers > 0 && number_columns_.size() < most_summed_columns) {
      number_columns_.push_back(column);
    }
  }
  all_.resize(number_columns_.size());
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    if (suspect[row]) continue;
    if (row == 0 || suspect[row - 1]) {
      run_starts_.push_back(row);
      run_ends_.push_back(row);
      run_sums_.emplace_back(number_columns_.size());
    }
    ++run_ends_.back();
    add_row(row, run_sums_.back());
  }
  for (const Sums& run : run_sums_) {
    for (std::size_t i = 0; i < run.size(); ++i) {
      all_[i].value += run[i].value;
      all_[i].parts += run[i].parts;
    }
  }
}

void TotalSums::add_row(std::size_t row, Sums& sums) const {
  for (std::size_t i = 0; i < number_columns_.size(); ++i) {
    const double value = cells_.number(row, number_columns_[i]);
    if (std::isnan(value) || value == 0) continue;
    sums[i].value += value;
    ++sums[i].parts;
  }
}

SumMatch TotalSums::compare(std::size_t row, const Sums& sums) const {
  SumMatch match;
  for (std::size_t i = 0; i < number_columns_.size(); ++i) {
    const std::size_t column = number_columns_[i];
    const double value = cells_.number(row, column);
    if (std::isnan(value)) continue;
    // The third of some numbered rows is the sum of the first two.
    if (row > 1 && cells_.number(row - 1, column) == value - 1 &&
        cells_.number(row - 2, column) == value - 2 && cells_.columns() > 2) {
      continue;
    }
    ++match.compared;
    if (sums[i].parts < 2 || value == 0) continue;
    const double gap = std::abs(sums[i].value / value - 1);
    match.near = match.near || (sums[i].parts > 2 && gap < 0.2);
    if (gap > 1e-3) continue;  // more than rounding
    ++match.equal;
    // There is one sum of all rows, but many of a few: three ages of 20 make one of 60.
    const double least = &sums == &all_ ? 20 : 200;
    match.large = match.large || (gap < 1e-9 && std::abs(value) >= least && sums[i].parts > 2);
  }
  return match;
}

SumMatch TotalSums::with_all(std::size_t row) const { return compare(row, all_); }

SumMatch TotalSums::with_neighbours(std::size_t row) const {
  const std::size_t below = std::ranges::upper_bound(run_starts_, row) - run_starts_.begin();
  SumMatch above;
  if (below > 0 && run_ends_[below - 1] == row) above = compare(row, run_sums_[below - 1]);
  if (above.adds_up() || below == run_starts_.size() || run_starts_[below] != row + 1) return above;
  SumMatch match = compare(row, run_sums_[below]);
  match.near = match.near || above.near;
  return match;
}

std::string TotalSums::key_of(std::size_t row, const std::vector<std::size_t>& columns) const {
  std::string key;
  for (const std::size_t column : columns) {
    const std::string_view text = cells_.text(row, column);
    text.empty() ? key.append(fmt::format("{}", cells_.number(row, column))) : key.append(text);
    key += '\0';
  }
  return key;
}

TotalSums::PeerGroups TotalSums::peer_groups(std::size_t column,
                                             const std::vector<std::size_t>& keys,
                                             const std::vector<std::size_t>& marked) const {
  PeerGroups groups;
  for (const std::size_t row : marked) ++groups[key_of(row, keys)].totals;
  auto next_marked = marked.begin();
  for (std::size_t row = 0; row < cells_.rows(); ++row) {
    if (next_marked != marked.end() && *next_marked == row) {
      ++next_marked;
      continue;
    }
    const auto found = groups.find(key_of(row, keys));
    if (found == groups.end()) continue;
    found->second.sums.resize(number_columns_.size());
    add_row(row, found->second.sums);
    found->second.labels.push_back(cells_.text(row, column));
  }
  for (auto& [key, group] : groups) {
    if (group.totals != 1 || group.labels.size() < 2) continue;
    std::sort(group.labels.begin(), group.labels.end());
    group.is_breakdown =
        std::adjacent_find(group.labels.begin(), group.labels.end()) == group.labels.end();
  }
  return groups;
}

TotalSums::Peers TotalSums::with_peers(std::size_t row, std::size_t column,
                                       const std::vector<std::size_t>& marked) {
  std::vector<std::size_t> keys;
  for (const std::size_t other : label_columns_) {
    if (other != column && !cells_.is_blank(row, other)) keys.push_back(other);
  }
  auto grouping = peers_.find({column, keys});
  if (grouping == peers_.end()) {
    if (peers_.size() == most_groupings) return {};
    grouping = peers_.emplace(std::pair(column, keys), peer_groups(column, keys, marked)).first;
  }
  const PeerGroup& group = grouping->second.at(key_of(row, keys));
  if (group.labels.empty()) return {};
  return {compare(row, group.sums), group.is_breakdown};
}

}  // namespace epitie::tables
