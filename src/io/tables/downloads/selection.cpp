#include "io/tables/downloads/selection.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"

namespace epitie::downloads {
namespace {

std::string text_of(const Value& value) {
  if (const std::optional<double> number = value.number()) return fmt::format("{}", *number);
  return value.text() ? *value.text() : value.to_toml();
}

/// The columns that a name in `where` may mean: "country" serves for "Country Name" and "Area".
std::vector<const Column*> columns_meant(const Layout& layout, const std::string& name) {
  const std::string key = name_key(name);
  std::vector<const Column*> meant;
  if (const Column* exact = layout.table.find(name)) return {exact};
  if (is_among(key, "country area location")) {
    meant = layout.places;
    // Gapminder heads its countries with the indicator's name.
    const Column& first = layout.table.columns.front();
    if (meant.empty() && layout.across && first.is_text) meant = {&first};
  }
  if (is_among(key, "indicator series")) meant = layout.indicators;
  if (key == "year") meant = {layout.year};
  if (key == "sex") meant = {layout.sex, layout.subgroup};
  if (is_among(key, "age ages")) meant = {layout.ages, layout.subgroup};
  if (is_among(key, "subgroup characteristic")) meant = {layout.subgroup};
  std::erase(meant, nullptr);
  return meant.empty() ? std::vector{&need_named(layout.table, name)} : meant;
}

/// What is compared of a cell. Each way is tried only if those before it match nothing.
enum class Likeness { letters, words, meaning };

std::string compared(const std::string& cell, Likeness likeness, const Layout& layout,
                     const Column& column) {
  if (likeness == Likeness::letters) return folded(trim(cell));
  if (const std::optional<double> number = parse_number(cell)) return fmt::format("{}", *number);
  if (likeness == Likeness::meaning) {
    if (&column == layout.subgroup) return Subgroup(cell).people;
    if (&column == layout.ages) return age_band(cell);
    const std::optional<Period> period = &column == layout.year ? period_in(cell) : std::nullopt;
    if (period) return fmt::format("{}", period->first);
    const std::optional<Sex> sex = sex_named(cell);
    if (sex) return fmt::format("sex {}", static_cast<int>(*sex));
  }
  std::string words = join(words_of(cell), " ");
  std::ranges::copy_if(cell, std::back_inserter(words), [](char sign) {
    return std::string_view("+<>%#").find(sign) != std::string_view::npos;
  });
  return words;
}

Rows rows_like(const Layout& layout, const Column& column, const std::string& wanted,
               Likeness likeness, const Rows& rows) {
  const std::string key = compared(wanted, likeness, layout, column);
  std::unordered_map<std::string, bool> matches;
  Rows kept;
  for (const std::size_t row : rows) {
    const auto [entry, is_new] = matches.try_emplace(column.text(row));
    if (is_new) entry->second = compared(entry->first, likeness, layout, column) == key;
    if (entry->second) kept.push_back(row);
  }
  return kept;
}

struct Match {
  const Column* column = nullptr;
  Rows rows;
};

Match match_for(const Layout& layout, const std::vector<const Column*>& columns,
                const std::string& wanted, const Rows& rows) {
  for (const Likeness likeness : {Likeness::letters, Likeness::words, Likeness::meaning}) {
    for (const Column* column : columns) {
      Rows kept = rows_like(layout, *column, wanted, likeness, rows);
      if (!kept.empty()) return {column, std::move(kept)};
    }
  }
  return {};
}

[[noreturn]] void refuse_absent(const Layout& layout, const SeriesRequest& request,
                                const Column& column, const std::string& wanted, const Rows& rows) {
  std::vector<std::string> cells = cells_in(column, rows);
  // Those that are likeliest to be meant come first, as a message has room for few.
  const std::string part = folded(wanted);
  std::stable_partition(cells.begin(), cells.end(), [&](const std::string& cell) {
    return folded(cell).find(part) != std::string::npos;
  });
  const std::optional<std::string> nearest = nearest_word(cited(wanted), cells);
  throw InputError(
      "{}.where selects no value from {}: {} has no {}{}; {}it has: {}", request.key,
      name_of(layout.table), cited(column.name), cited(wanted),
      rows.size() < layout.table.rows() ? " in the rows that the rest of `where` keeps" : "",
      nearest ? fmt::format("did you mean {}? ", *nearest) : "",
      cells.empty() ? "nothing" : join_some(cells));
}

/// How well a label fits the people asked for. Below `of_everyone` it is a total of some ages, and
/// at 0 it is of other people.
constexpr int of_everyone = 2;
int fitness(const Subgroup& label, Sex sex, const std::string& ages) {
  if (label.narrower || (label.sex != Sex::both && label.sex != sex)) return 0;
  if (!label.ages.empty() && label.ages != ages) {
    // AIDSinfo gives each sex for adults alone.
    const bool of_adults = ages.empty() && (label.ages == "15+" || label.ages == "15-49");
    if (of_adults && label.sex != Sex::both) return of_everyone + 1;
    return label.total && ages.empty() ? 1 : 0;
  }
  const int named = (label.sex != Sex::both ? 1 : 0) + (label.ages.empty() ? 0 : 1);
  return named > 0 || label.total || label.people.empty() ? of_everyone + 2 * named : 0;
}

}  // namespace

Selection::Selection(const Layout& layout, const SeriesRequest& request)
    : rows(layout.table.rows()) {
  std::iota(rows.begin(), rows.end(), 0);
  peers = rows;
  if (request.where == nullptr) return;
  for (const auto& [name, given] : *request.where->entries()) {
    const std::vector<const Column*> meant = columns_meant(layout, name);
    const Value::List wanted = given.list() ? *given.list() : Value::List{given};
    lists_several = lists_several || wanted.size() > 1;
    std::vector<bool> kept(layout.table.rows());
    const Column* column = meant.front();
    for (const Value& each : wanted) {
      const Match match = match_for(layout, meant, text_of(each), peers);
      const auto is_selected = [&](std::size_t row) {
        return std::ranges::binary_search(rows, row);
      };
      if (std::ranges::none_of(match.rows, is_selected)) {
        refuse_absent(layout, request, *meant.front(), text_of(each), rows);
      }
      column = match.column;
      for (const std::size_t row : match.rows) kept[row] = true;
    }
    columns.push_back(column);
    const auto is_dropped = [&](std::size_t row) { return !kept[row]; };
    std::erase_if(rows, is_dropped);
    if (std::ranges::count(layout.places, column) == 0) std::erase_if(peers, is_dropped);
  }
}

bool Selection::names(const Column* column) const {
  return std::ranges::count(columns, column) > 0;
}

std::vector<std::string> cells_in(const Column& column, const Rows& rows) {
  std::unordered_set<std::string> seen;
  std::vector<std::string> cells;
  for (const std::size_t row : rows) {
    if (column.is_missing(row) || !seen.insert(folded(column.text(row))).second) continue;
    cells.push_back(cited(column.text(row)));
  }
  return cells;
}

std::vector<std::string> keep_group(const Column& column, Sex sex, const std::string& ages,
                                    std::vector<Observation>& observations) {
  std::unordered_map<std::string, int> by_label;
  const auto fitness_of = [&](const Observation& each) {
    const auto [entry, is_new] = by_label.try_emplace(column.text(each.row));
    if (is_new) entry->second = fitness(Subgroup(entry->first), sex, ages);
    return entry->second;
  };
  const auto year_of = [](const Observation& each) {
    return std::isnan(each.year) ? -1 : each.year;
  };
  int best = 0;
  std::map<double, int> best_of_year;
  for (const Observation& each : observations) {
    best = std::max(best, fitness_of(each));
    int& own = best_of_year[year_of(each)];
    own = std::max(own, fitness_of(each));
  }
  // Surveys word their totals differently, but none stands in for a group that it lacks.
  const std::size_t dropped = std::erase_if(observations, [&](const Observation& each) {
    return fitness_of(each) <
           (best > of_everyone ? best : std::max(best_of_year[year_of(each)], std::min(best, 1)));
  });
  if (dropped == 0) return {};
  Rows rows;
  rows.reserve(observations.size());
  for (const Observation& each : observations) rows.push_back(each.row);
  std::vector<std::string> labels = cells_in(column, rows);
  if (labels.empty()) labels.emplace_back("nothing");
  return labels;
}

std::string how_to_choose(const Table& table, const Column& column, const Rows& rows,
                          const SeriesRequest& request) {
  const std::vector<std::string> cells = cells_in(column, rows);
  const auto example =
      std::ranges::find_if(rows, [&](std::size_t row) { return !column.is_missing(row); });
  return fmt::format(
      "{} holds several series, which the column {} tells apart: {}. Choose one in {}, as with "
      "where = {{ {} = {} }}",
      name_of(table), cited(column.name), join_some(cells), request.key,
      toml_key(shortened(column.name)),
      Value(example == rows.end() ? "" : shortened(column.text(*example), 200)).to_toml());
}

}  // namespace epitie::downloads
