#include "io/tables/meaning/column_roles.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <unordered_map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"

namespace epitie {
namespace {

std::vector<std::string> keys_of(const Role& role) {
  std::vector<std::string> keys = role.headers.empty() ? std::vector{role.name} : role.headers;
  std::ranges::transform(keys, keys.begin(), name_key);
  return keys;
}

std::string in_quotes(const std::string& name) { return "\"" + shortened(name, 60) + "\""; }

std::string remedy_for(const Role& role) {
  if (!role.remedy.empty()) return role.remedy;
  return "call it " + (role.headers.empty() ? role.name : role.headers.front());
}

bool unit_fits(const Header& header, const Role& role, const std::string& key) {
  return (role.scaled || header.scale == 1) && key.find(header.short_time) != std::string::npos;
}

/// The only one of `matches`, or null.
const Column* only_match(const Table& table, const std::vector<const Column*>& matches,
                         std::string_view what, std::string_view remedy) {
  if (matches.size() < 2) return matches.empty() ? nullptr : matches.front();
  throw InputError("{}: both {} and {} could be the column for {}; {}", name_of(table),
                   in_quotes(matches[0]->name), in_quotes(matches[1]->name), what, remedy);
}

/// One letter added, lost or changed, or two swapped.
bool is_slip_for(std::string_view typed, std::string_view meant) {
  if (meant.size() < 5) return false;
  while (!typed.empty() && !meant.empty() && typed.front() == meant.front()) {
    typed.remove_prefix(1);
    meant.remove_prefix(1);
  }
  while (!typed.empty() && !meant.empty() && typed.back() == meant.back()) {
    typed.remove_suffix(1);
    meant.remove_suffix(1);
  }
  const bool swapped =
      typed.size() == 2 && meant.size() == 2 && typed[0] == meant[1] && typed[1] == meant[0];
  return swapped || (typed.size() <= 1 && meant.size() <= 1);
}

/// "HIVWeight2" has the words "hiv" and "weight".
std::vector<std::string> header_words(const std::string& name) {
  std::string spaced;
  const auto is = [&](std::size_t i, char first, char last) {
    return i < name.size() && name[i] >= first && name[i] <= last;
  };
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool after_small = i > 0 && is(i - 1, 'a', 'z');
    const bool opens_word = is(i, 'A', 'Z') && (after_small || is(i + 1, 'a', 'z'));
    if (opens_word || ((after_small || (i > 0 && is(i - 1, 'A', 'Z'))) && is(i, '0', '9')))
      spaced += ' ';
    spaced += name[i];
  }
  return words_of(spaced);
}

/// But for rounding, as a shapefile's points and its fields X and Y do.
bool say_the_same(const Column& a, const Column& b) {
  const auto is_close = [](double x, double y) { return std::abs(x - y) <= 1e-5 * std::abs(x); };
  return a.size() > 0 && a.texts == b.texts && std::ranges::equal(a.numbers, b.numbers, is_close);
}

bool cells_agree(const Column& column, std::size_t a, std::size_t b) {
  if (column.is_text) return column.texts[a] == column.texts[b];
  return column.numbers[a] == column.numbers[b] || (column.is_missing(a) && column.is_missing(b));
}

}  // namespace

bool is_empty_column(const Column& column) {
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (!column.is_missing(row)) return false;
  }
  return true;
}

const Column* find_named(const Table& table, std::string_view name) {
  if (const Column* column = table.find(name)) return column;
  const std::string key = name_key(name);
  std::vector<const Column*> whole;
  std::vector<const Column*> bare;
  for (const Column& column : table.columns) {
    const Header header(column.name);
    if (header.answers_to(key)) (header.whole == key ? whole : bare).push_back(&column);
  }
  return only_match(table, whole.empty() ? bare : whole, fmt::format("\"{}\"", name),
                    "write its name in full");
}

const Column& need_named(const Table& table, std::string_view name) {
  const Column* column = find_named(table, name);
  return column != nullptr ? *column : table.column(name);
}

ColumnRoles::ColumnRoles(const Table& table) : table_(table), used_(table.columns.size()) {
  headers_.reserve(table.columns.size());
  for (const Column& column : table.columns) headers_.emplace_back(column.name);
}

const Column* ColumnRoles::peek(const Role& role) const {
  const std::vector<std::string> keys = keys_of(role);
  for (const std::string& key : keys) {
    for (std::size_t i = 0; i < headers_.size(); ++i) {
      if (!used_[i] && headers_[i].whole == key) return &table_.columns[i];
    }
  }
  for (const std::string& key : keys) {
    std::vector<const Column*> matches;
    for (std::size_t i = 0; i < headers_.size(); ++i) {
      const Header& header = headers_[i];
      if (!used_[i] && header.bare == key && unit_fits(header, role, key))
        matches.push_back(&table_.columns[i]);
    }
    if (const Column* column = only_match(table_, matches, role.name, remedy_for(role))) {
      return column;
    }
  }
  return nullptr;
}

const Column* ColumnRoles::find(const Role& role, std::string_view named) {
  const Column* column = named.empty() ? peek(role) : &need_named(table_, named);
  if (named.empty()) guessed_.push_back({role, column});
  if (column != nullptr) take(*column, role.name);
  return column;
}

const Column& ColumnRoles::need(const Role& role, std::string_view named) {
  if (const Column* column = find(role, named)) return *column;
  const std::vector<std::string> near = near_misses_of({role});
  throw InputError("{} has no column \"{}\"; its columns are: {}. If {} is meant, {}",
                   name_of(table_), role.name, join_some(table_.names()),
                   near.empty() ? "one of them" : near.front(), remedy_for(role));
}

void ColumnRoles::take(const Column& column, const std::string& role) {
  used_[index_of(column)] = true;
  const std::pair entry{&column, role};
  if (!role.empty() && std::ranges::count(taken_, entry) == 0) taken_.push_back(entry);
}

std::string ColumnRoles::reading() const {
  if (taken_.empty() || table_.source.starts_with("builtin:")) return "";
  std::vector<std::string> entries;
  for (const auto& [column, role] : taken_) {
    const auto how = how_.find(column->name);
    entries.push_back(fmt::format("{} as {}{}", in_quotes(column->name), role,
                                  how == how_.end() ? "" : " (" + how->second + ")"));
  }
  // Results are passed on, so they name none of this machine's folders.
  return std::filesystem::path(name_of(table_)).filename().string() + ": " + join(entries);
}

std::vector<std::string> ColumnRoles::near_misses_of(const Sought& sought) const {
  const std::vector<std::string> keys = keys_of(sought.role);
  std::vector<std::string> telling = sought.role.hints;
  // Shorter names, such as "n" and "x", are words of too many headers.
  std::ranges::copy_if(keys, std::back_inserter(telling),
                       [](const std::string& key) { return key.size() > 2; });
  std::vector<std::string> names;
  for (std::size_t i = 0; i < headers_.size(); ++i) {
    if (used_[i]) continue;
    const Header& header = headers_[i];
    bool near = std::ranges::any_of(keys, [&](const std::string& key) {
      if (sought.found != nullptr) return header.answers_to(key) && header.scale == 1;
      return header.answers_to(key) || is_slip_for(header.bare, key);
    });
    if (!near && sought.found == nullptr) {
      const std::vector<std::string> words = header_words(table_.columns[i].name);
      const auto has_any = [&](const std::vector<std::string>& list) {
        return std::ranges::find_first_of(words, list) != words.end();
      };
      near = (has_any(telling) && !has_any(sought.role.unless)) ||
             std::ranges::count(telling, header.bare) > 0;
    }
    if (!near || (sought.found != nullptr && say_the_same(*sought.found, table_.columns[i])))
      continue;
    names.push_back(in_quotes(table_.columns[i].name));
    if (header.bare != header.whole && !unit_fits(header, sought.role, keys.front())) {
      names.back() += " (in another unit)";
    }
  }
  return names;
}

std::vector<std::string> ColumnRoles::near_misses() const {
  std::vector<std::string> warnings;
  for (const Sought& sought : guessed_) {
    if (sought.found != nullptr && sought.role.often_several) continue;
    std::vector<std::string> names = near_misses_of(sought);
    if (names.empty()) continue;
    constexpr std::size_t shown = 4;
    const bool several = names.size() > 1;
    if (names.size() > shown) {
      names[shown - 1] = fmt::format("and {} more", names.size() - shown + 1);
      names.resize(shown);
    }
    warnings.push_back(fmt::format(
        "{}: the {} {} {} not used, and {} is taken as {}; if {} is meant, {}", name_of(table_),
        several ? "columns" : "column", join(names), several ? "are" : "is",
        sought.found == nullptr ? "none" : in_quotes(sought.found->name), sought.role.name,
        several ? "one of them" : "it", remedy_for(sought.role)));
  }
  return warnings;
}

std::optional<std::string> ColumnRoles::rows_told_apart(
    const std::vector<const Column*>& keys, const std::vector<std::size_t>& rows) const {
  std::vector<std::string> key_names;
  for (const Column* key : keys) {
    if (key != nullptr) key_names.push_back(in_quotes(key->name));
  }
  std::unordered_map<std::string, std::size_t> first_with;
  for (std::size_t i = 0; i < (rows.empty() ? table_.rows() : rows.size()); ++i) {
    const std::size_t row = rows.empty() ? i : rows[i];
    std::string cells;
    for (const Column* key : keys) cells.append(key != nullptr ? key->text(row) : "") += '\0';
    const std::size_t first = first_with.try_emplace(std::move(cells), row).first->second;
    if (first == row) continue;
    // Words are likelier than numbers to say what a row is about.
    const Column* differing = nullptr;
    for (const Column& column : table_.columns) {
      if (is_used(column) || cells_agree(column, first, row)) continue;
      if (differing == nullptr || (column.is_text && !differing->is_text)) differing = &column;
    }
    if (differing == nullptr) continue;
    return fmt::format(
        "{}: this row and an earlier one {}differ in {} ({} and {}), which is not read",
        table_.where(row), key_names.empty() ? "" : "have the same " + join(key_names) + ", and ",
        in_quotes(differing->name), in_quotes(differing->text(first)),
        in_quotes(differing->text(row)));
  }
  return std::nullopt;
}

}  // namespace epitie
