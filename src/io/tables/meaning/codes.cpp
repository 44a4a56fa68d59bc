#include "io/tables/meaning/codes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>

#include "core/text.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/meaning/column_roles.hpp"
#include "io/tables/request.hpp"

namespace epitie {
namespace {

/// One "CODE=MEANING".
struct CodeMeaning {
  std::string code;
  double low = missing;  ///< of a code that is a number, or a range of them
  double high = missing;
  std::string meaning;  ///< empty for missing

  bool covers(double value) const { return value >= low && value <= high; }
};

struct CodeStatement {
  std::string columns;
  std::vector<CodeMeaning> meanings;
};

[[noreturn]] void refuse_codes(const std::string& text, std::string_view problem) {
  throw InputError("the codes \"{}\" {}; write them as \"COLUMN: 1=yes, 2=no, 97-99=missing\"",
                   shortened(text), problem);
}

CodeMeaning parse_meaning(const std::string& statement, const std::string& pair) {
  const std::vector<std::string> sides = split(pair, '=');
  if (sides.size() != 2 || trim(sides[0]).empty() || trim(sides[1]).empty()) {
    refuse_codes(statement, fmt::format("have \"{}\", which is no CODE=MEANING", trim(pair)));
  }
  CodeMeaning entry{.code = std::string(trim(sides[0])), .meaning = std::string(trim(sides[1]))};
  if (lower(entry.meaning) == "missing" || entry.meaning == "NA") entry.meaning.clear();
  entry.low = entry.high = parse_number(entry.code).value_or(missing);
  if (const std::size_t dash = entry.code.find('-', 1);
      std::isnan(entry.low) && dash != std::string::npos) {
    entry.low = parse_number(entry.code.substr(0, dash)).value_or(missing);
    entry.high = parse_number(entry.code.substr(dash + 1)).value_or(missing);
    if (entry.low > entry.high) std::swap(entry.low, entry.high);
  }
  return entry;
}

CodeStatement parse_statement(const std::string& text) {
  const std::size_t colon = text.rfind(':', text.find('='));
  if (colon == std::string::npos || trim(text.substr(0, colon)).empty()) {
    refuse_codes(text, "name no column");
  }
  CodeStatement statement{.columns = std::string(trim(text.substr(0, colon)))};
  for (const std::string& pair : split(text.substr(colon + 1), ',')) {
    if (trim(pair).empty()) continue;
    const CodeMeaning entry = parse_meaning(text, pair);
    for (const CodeMeaning& earlier : statement.meanings) {
      if (earlier.code == entry.code || (earlier.low <= entry.high && entry.low <= earlier.high)) {
        refuse_codes(text, fmt::format("give {} two meanings", entry.code));
      }
    }
    statement.meanings.push_back(entry);
  }
  if (statement.meanings.empty()) refuse_codes(text, "give no meaning");
  return statement;
}

/// A header may itself hold a comma, so the whole is tried before its parts.
std::vector<std::string> columns_meant(const std::string& names,
                                       const std::vector<const Table*>& tables) {
  if (std::ranges::any_of(tables, [&](const Table* table) { return table->find(names); })) {
    return {names};
  }
  std::vector<std::string> parts = split(names, ',');
  for (std::string& part : parts) part = std::string(trim(part));
  return parts;
}

/// "50+" and "<5" are ranges, unless a cell or a label is written so. They yield to other codes.
std::vector<CodeMeaning> with_open_ranges(std::vector<CodeMeaning> meanings, const Column& column) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  const auto is_exact = [](const CodeMeaning& entry) { return !std::isnan(entry.low); };
  std::stable_partition(meanings.begin(), meanings.end(), is_exact);
  for (CodeMeaning& entry : meanings) {
    const std::string& code = entry.code;
    const auto is_it = [&](const auto& label) { return label.second == code; };
    if (is_exact(entry) || std::ranges::count(column.texts, code) > 0 ||
        std::ranges::any_of(column.labels, is_it)) {
      continue;
    }
    const bool is_plus = code.ends_with('+');
    const std::optional<double> end =
        parse_number(is_plus ? code.substr(0, code.size() - 1) : code.substr(1));
    if (!end) continue;
    if (code.starts_with('<')) {
      entry.low = -endless;
      entry.high = std::nextafter(*end, -endless);
    } else if (is_plus || code.starts_with('>')) {
      entry.low = is_plus ? *end : std::nextafter(*end, endless);
      entry.high = endless;
    }
  }
  return meanings;
}

/// For a cell with this number, if it has one, and this text or label.
const CodeMeaning* meaning_of(const std::vector<CodeMeaning>& meanings, double number,
                              const std::string& word) {
  for (const CodeMeaning& entry : meanings) {
    if (entry.covers(number) || entry.code == word) return &entry;
  }
  const auto found = std::ranges::find(meanings, folded(word),
                                       [](const CodeMeaning& entry) { return folded(entry.code); });
  return found == meanings.end() ? nullptr : &*found;
}

void recode_numbers(Column& column, const std::vector<CodeMeaning>& meanings) {
  std::map<double, std::string> stated;
  std::map<std::string, double> code_of_word;
  for (const CodeMeaning& entry : meanings) {
    if (entry.low == std::floor(entry.low) && std::isfinite(entry.low))
      code_of_word.try_emplace(entry.meaning, entry.low);
  }
  for (double& value : column.numbers) {
    if (std::isnan(value)) continue;
    const auto label = column.labels.find(value);
    const auto entry =
        std::ranges::find_if(meanings, [&](const CodeMeaning& each) { return each.covers(value); });
    const CodeMeaning* found = entry == meanings.end() ? nullptr : &*entry;
    if (found == nullptr && label != column.labels.end()) {
      found = meaning_of(meanings, value, label->second);
    }
    if (found == nullptr) continue;
    // Codes with one meaning become one code, so that they make one group.
    const double code = code_of_word.try_emplace(found->meaning, value).first->second;
    value = found->meaning.empty() ? missing : parse_number(found->meaning).value_or(code);
    // A number as its own label says that it is a real value.
    if (!std::isnan(value)) stated[value] = found->meaning;
  }
  std::erase_if(column.labels, [&](const auto& label) {
    return meaning_of(meanings, label.first, label.second) != nullptr;
  });
  for (const auto& [value, meaning] : stated) column.labels[value] = meaning;
}

void recode_texts(Column& column, const std::vector<CodeMeaning>& meanings) {
  std::map<std::string, const CodeMeaning*> known;
  for (std::string& text : column.texts) {
    if (text.empty()) continue;
    const auto [entry, is_new] = known.try_emplace(text);
    if (is_new) entry->second = meaning_of(meanings, parse_number(text).value_or(missing), text);
    if (entry->second == nullptr) continue;
    text = entry->second->meaning;
    if (const std::optional<double> number = parse_number(text)) column.labels[*number] = text;
  }
}

}  // namespace

Column in_words(const Column& column) {
  if (column.is_text || column.labels.empty()) return column;
  std::map<std::string, int> uses;
  for (const auto& [code, label] : column.labels) ++uses[label];
  Column named{.name = column.name, .is_text = true};
  for (std::size_t row = 0; row < column.size(); ++row) {
    const auto found =
        column.is_missing(row) ? column.labels.end() : column.labels.find(column.numbers[row]);
    if (found == column.labels.end()) {
      named.texts.push_back(column.text(row));
    } else if (uses[found->second] > 1) {
      named.texts.push_back(fmt::format("{} ({})", found->second, found->first));
    } else {
      named.texts.push_back(found->second);
    }
  }
  return named;
}

Table with_codes(Table table, const ReadOptions& options) {
  // All that is said of a column acts at once, so that "1=2" and "2=1" swap the codes.
  std::map<std::size_t, std::vector<CodeMeaning>> of_column;
  for (const std::string& text : options.codes) {
    const CodeStatement statement = parse_statement(text);
    for (const std::string& name : columns_meant(statement.columns, {&table})) {
      const Column* column = find_named(table, name);
      if (column == nullptr) continue;
      std::ranges::copy(statement.meanings,
                        std::back_inserter(of_column[column - table.columns.data()]));
    }
  }
  for (const auto& [index, meanings] : of_column) {
    Column& column = table.columns[index];
    (column.is_text ? recode_texts : recode_numbers)(column, with_open_ranges(meanings, column));
  }
  for (Column& column : table.columns) {
    if (!column.labels.empty() && tables::listed(options.as_labels, column.name)) {
      column = in_words(column);
    }
  }
  return table;
}

std::vector<std::string> columns_with_worded_codes(const std::vector<std::string>& codes) {
  std::vector<std::string> names;
  for (const std::string& text : codes) {
    const CodeStatement statement = parse_statement(text);
    const auto would_be_lost = [](const CodeMeaning& entry) {
      return !entry.meaning.empty() && tables::is_missing_number(entry.code);
    };
    if (std::ranges::none_of(statement.meanings, would_be_lost)) continue;
    names.push_back(statement.columns);
    std::ranges::copy(columns_meant(statement.columns, {}), std::back_inserter(names));
  }
  return names;
}

bool has_codes(const std::vector<std::string>& codes, const Table& table, const Column& column) {
  return std::ranges::any_of(codes, [&](const std::string& text) {
    return std::ranges::any_of(
        columns_meant(parse_statement(text).columns, {&table}),
        [&](const std::string& name) { return find_named(table, name) == &column; });
  });
}

std::vector<std::string> unused_codes(const std::vector<std::string>& codes,
                                      const std::vector<const Table*>& tables) {
  std::vector<std::string> warnings;
  for (const std::string& text : codes) {
    for (const std::string& name : columns_meant(parse_statement(text).columns, tables)) {
      const auto has_it = [&](const Table* table) { return find_named(*table, name) != nullptr; };
      if (std::ranges::any_of(tables, has_it)) continue;
      warnings.push_back(fmt::format(
          "the codes for \"{}\" have no effect, because no column of that name is read", name));
    }
  }
  return warnings;
}

}  // namespace epitie
