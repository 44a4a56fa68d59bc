#include "survey/input/columns.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include "core/error.hpp"
#include "core/parameters/percentages.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/labels.hpp"

namespace epitie::survey {

std::vector<double> numbers_within(ColumnReader& reader, const Column& column, Range range,
                                   ColumnReader::Lookalikes lookalikes) {
  std::vector<double> values = reader.quantities(column, lookalikes);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row]) || range.contains(values[row])) continue;
    refuse_cell(reader.table(), column, row,
                fmt::format("numbers {}; if that is a code, give {}",
                            range.describe() + percent_hint(values[row], range),
                            reader.codes_example(column, fmt::format("{}=missing", values[row]))));
  }
  return values;
}

std::vector<double> checked_counts(const Table& table, const Column& column,
                                   std::vector<double> values) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (values[row] < 0 || values[row] > 1e9 || values[row] > std::floor(values[row])) {
      refuse_cell(table, column, row,
                  "whole numbers from 0 to a billion; --codes can say what a code means");
    }
  }
  return values;
}

std::vector<double> partnership_states(ColumnReader& reader, const Column& column, YesMeans meant) {
  std::vector<double> answers = reader.answers(column);
  const std::string name = name_key(column.name);
  const auto names = [&](std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [&](auto part) { return name.find(part) != name.npos; });
  };
  const bool goes_on =
      names({"ongoing", "cens", "current", "still", "continu", "encours", "emcurso"});
  const bool has_ended = names({"ended", "finished", "dissol", "termin", "separat"});
  const auto is_users = [](const auto& label) { return parse_number(label.second).has_value(); };
  if (goes_on == has_ended || goes_on == (meant == YesMeans::ongoing) ||
      std::ranges::any_of(column.labels, is_users)) {
    return answers;
  }
  std::vector<std::string> reversed;
  for (const DistinctValues::Entry& value : DistinctValues(column).entries) {
    if (value.no_value) continue;
    // The user has turned the codes round already.
    if (value.code == 1 && answers[value.first_row] == 0) return answers;
    reversed.push_back(
        fmt::format("{}={}", column.text(value.first_row), 1 - answers[value.first_row]));
  }
  reader.warn(column, fmt::format("is taken to say yes where a partnership {}, but its name "
                                  "suggests the opposite; if so, give {}",
                                  meant == YesMeans::ended ? "has ended" : "goes on",
                                  reader.codes_example(column, join_some(reversed))));
  return answers;
}

void report_columns(const ColumnReader& reader, Results& results) {
  note_columns(results, reader.reading());
  std::ranges::copy(reader.warnings(), std::back_inserter(results.warnings));
}

std::vector<double> numbers_in(const Table& table, std::string_view name, Range range) {
  ColumnReader reader(table);
  return numbers_within(reader, table.column(name), range, ColumnReader::Lookalikes::passed_over);
}

std::vector<double> counts_in(const Table& table, std::string_view name) {
  return checked_counts(table, table.column(name), numbers_in(table, name, {}));
}

std::vector<double> answers_in(const Table& table, std::string_view name) {
  return ColumnReader(table).answers(table.column(name));
}

std::vector<double> numbers_or_answers_in(const Table& table, std::string_view name) {
  return ColumnReader::holds_answers(table.column(name)) ? answers_in(table, name)
                                                         : numbers_in(table, name, {});
}

std::vector<double> males_in(const Table& table, std::string_view name) {
  return ColumnReader(table).sexes(table.column(name));
}

std::vector<double> weights_in(const Table& table, std::string_view name) {
  return name.empty() ? std::vector<double>(table.rows(), 1)
                      : numbers_in(table, name, non_negative);
}

Levels::Levels(const Column& column) : of_row(column.size(), none) {
  std::unordered_map<std::string, std::size_t> first_seen;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (column.is_missing(row)) continue;
    of_row[row] = first_seen.try_emplace(column.text(row), first_seen.size()).first->second;
  }
  std::vector<std::tuple<double, std::string, std::size_t>> sorted;
  sorted.reserve(first_seen.size());
  for (const auto& [name, index] : first_seen) {
    sorted.emplace_back(parse_number(name).value_or(infinity), name, index);
  }
  std::sort(sorted.begin(), sorted.end());
  std::vector<std::size_t> place(sorted.size());
  for (auto& [number, name, index] : sorted) {
    place[index] = names.size();
    names.push_back(std::move(name));
  }
  for (std::size_t& level : of_row) level = level == none ? none : place[level];
}

std::vector<std::size_t> complete_rows(const Table& table, const std::vector<std::string>& names,
                                       Results& results) {
  const std::string file = name_of(table);
  if (table.rows() == 0) throw InputError("{} has a header but no rows", file);
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  for (const std::string& name : names) {
    if (name.empty()) continue;
    const Column& column = table.column(name);
    const auto lacks = [&](std::size_t row) { return column.is_missing(row); };
    const auto first = std::find_if(rows.begin(), rows.end(), lacks);
    if (first == rows.end()) continue;
    const std::string where = table.where(*first);
    results.warnings.push_back(fmt::format("rows left out for a missing \"{}\": {} (first at {})",
                                           column.name, std::erase_if(rows, lacks), where));
    if (rows.empty())
      throw InputError("{}: no usable row has a value in \"{}\"", file, column.name);
  }
  return rows;
}

SurveyDesign design_of(std::vector<std::size_t> strata, std::vector<std::size_t> clusters) {
  const auto placed = [&](std::size_t row) {
    return strata.at(row) != Levels::none && clusters[row] != Levels::none;
  };
  std::size_t host = 0;
  while (!placed(host)) ++host;
  for (std::size_t row = 0; row < strata.size(); ++row) {
    if (placed(row)) continue;
    strata[row] = strata[host];
    clusters[row] = clusters[host];
  }
  return {strata, clusters};
}

void warn_of_lonely_strata(const SurveyDesign& design, Results& results) {
  if (design.lonely_strata() == 0) return;
  results.warnings.push_back(
      fmt::format("strata with a single cluster: {}; such a cluster is compared with the overall "
                  "mean, which errs toward larger standard errors",
                  design.lonely_strata()));
}

Table statistics_table() { return Table({"statistic", "estimate", "se", "low", "high"}); }

void add_statistic(Table& table, const std::string& name, const Interval& value) {
  table.add_row({name, value.estimate, value.se, value.low, value.high});
}

}  // namespace epitie::survey
