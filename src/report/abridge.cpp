#include "report/abridge.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace epitie::report {
namespace {

using Rows = std::vector<std::size_t>;

/// A column of results stands after any swept key of the same name.
const Column* last_named(const Table& table, std::string_view name) {
  const auto found = std::find_if(table.columns.rbegin(), table.columns.rend(),
                                  [&](const Column& column) { return column.name == name; });
  return found == table.columns.rend() ? nullptr : &*found;
}

void keep_headlines(const Results& results, const Table& table, Rows& rows) {
  const Column* outcome = last_named(table, "outcome");
  const auto dictionary = results.tables.find("outcomes");
  if (outcome == nullptr || !outcome->is_text || dictionary == results.tables.end()) return;
  std::set<std::string> headlines;
  for (std::size_t row = 0; row < dictionary->second.rows(); ++row) {
    if (dictionary->second.numbers("headline")[row] == 0) continue;
    headlines.insert(dictionary->second.column("outcome").text(row));
  }
  std::erase_if(rows, [&](std::size_t row) { return !headlines.contains(outcome->texts[row]); });
}

/// Keeps evenly spaced values of a column, with its first and last, unless too few would be left.
void thin(const Column* column, std::size_t room, Rows& rows) {
  constexpr std::size_t fewest = 10;
  if (column == nullptr || column->is_text) return;
  std::set<double> distinct;
  for (const std::size_t row : rows) distinct.insert(column->numbers[row]);
  const std::vector<double> values(distinct.begin(), distinct.end());
  const std::size_t wanted = values.size() * room / rows.size();
  if (wanted < fewest) return;
  std::set<double> kept;
  for (std::size_t i = 0; i < wanted; ++i) {
    kept.insert(values[i * (values.size() - 1) / (wanted - 1)]);
  }
  std::erase_if(rows, [&](std::size_t row) { return !kept.contains(column->numbers[row]); });
}

bool has_fact(const Results& results, const std::string& name) {
  return results.facts.contains(name) && !results.facts.at(name).empty();
}

}  // namespace

std::optional<Table> abridged(const Results& results, const std::string& name) {
  // A sweep's figures need only its summary, so its page need not grow with the replicates.
  if (name == "replicates" && has_fact(results, "labels") && !has_fact(results, "sampled")) {
    return std::nullopt;
  }
  const Table& table = results.tables.at(name);
  // A map, a survival curve or a network cannot do with less than all of its rows.
  const bool indivisible = name == "places" || name == "curve" || name == "ties";
  // What was realised is a check beside the results, and its long numbers take more room.
  const std::size_t cells = indivisible ? 10 * max_cells : max_cells / (name == "realised" ? 2 : 1);
  const std::size_t room = cells / std::max<std::size_t>(table.columns.size(), 1);
  if (table.rows() <= room) return table;

  Rows rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  keep_headlines(results, table, rows);
  if (name == "averted") {  // its figures are by year or by age, never by both
    const Column& years = *last_named(table, "year");
    const Column& ages = *last_named(table, "age_group");
    std::erase_if(
        rows, [&](std::size_t row) { return years.text(row) != "all" && ages.text(row) != "all"; });
  }
  if (name == "posterior") {
    const std::size_t stride = table.rows() / room + 1;
    std::erase_if(rows, [&](std::size_t row) { return row % stride != 0; });
  }
  for (const char* column : {"year", "sample"}) {
    if (rows.size() > room) thin(last_named(table, column), room, rows);
  }
  // Thinning meets its aim only roughly where scenarios differ in their years.
  if (rows.size() > room + room / 10) return std::nullopt;
  Table part(table.names());
  for (std::size_t i = 0; i < part.columns.size(); ++i) {
    for (const std::size_t row : rows) part.columns[i].push(table.columns[i].cell(row));
  }
  return part;
}

}  // namespace epitie::report
