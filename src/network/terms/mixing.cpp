#include <fmt/core.h>

#include "network/term_reader.hpp"

namespace epitie {

namespace {

/// A full matrix adds up to 1, so its largest cell follows from the others and is the reference.
void fix_reference_cell(const TermReader& table, const std::string& key,
                        std::span<Statistic> cells) {
  double total = 0;
  Statistic* largest = &cells.front();
  for (Statistic& cell : cells) {
    if (!cell.target) return;
    total += cell.target(table.varying.values);
  }
  for (Statistic& cell : cells) {
    const double lead = cell.target(table.varying.values) - largest->target(table.varying.values);
    if (lead > 0 || (lead == 0 && cell.name < largest->name)) largest = &cell;
  }
  table.in.require(std::abs(total - 1) < 0.005, key,
                   fmt::format("should add up to 1, not {:.4g}", total));
  largest->coefficient = 0;
}

}  // namespace

/// `mixing.risk = { low = { low = 0.6, high = 0.1 }, high = { ... } }`
void read_mixing(const TermReader& term) {
  const TermReader table = term.section("mixing");
  const bool by_sex = term.layer().man_woman;
  for (const std::string& category : table.in.names("category")) {
    const std::vector<NamedGroup> levels = table.partition(category);
    const std::string key = toml_key(category);
    const std::optional<Value> matrix = table.in.section(category).structured(
        {.range = probability,
         .help = "Shares of all ties, by the man's level and then the woman's; where any pair is "
                 "permitted, each pair of levels once"},
        ParameterType::table, true);
    if (!matrix) continue;
    const std::size_t first = term.spec.statistics.size();
    for (const auto& [row, cells] : table.table_at(key, *matrix)) {
      const Group one = table.level(subkey(key, row), levels, row);
      for (const auto& [column, cell] : table.table_at(subkey(key, row), cells)) {
        const std::string cell_key = subkey(subkey(key, row), column);
        const Group other = table.level(cell_key, levels, column);
        term.add_share_of_ties(table.entry(cell_key, cell, probability),
                               [one, other, by_sex](const Traits& a, const Traits& b) {
                                 return pair_matches(one, other, by_sex, a, b);
                               });
      }
    }
    const std::span<Statistic> cells = std::span(term.spec.statistics).subspan(first);
    const std::size_t count = levels.size();
    if (cells.size() == (by_sex ? count * count : count * (count + 1) / 2)) {
      fix_reference_cell(table, key, cells);
    }
  }
}

}  // namespace epitie
