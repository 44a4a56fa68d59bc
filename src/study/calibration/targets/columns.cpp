#include "study/calibration/targets/columns.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/downloads/wording.hpp"

namespace epitie::study {
namespace {

/// The plain name, less that of the values at its start.
std::string name_beside(const Column& column, const Column& values) {
  const std::string name = plain_name(column.name);
  const std::string prefix = plain_name(values.name) + "_";
  return name.starts_with(prefix) ? name.substr(prefix.size()) : name;
}

/// Such as "incidence_low" in a file that also has "incidence".
bool describes_other_values(const Column& column, const std::set<std::string>& other_values) {
  const std::string name = plain_name(column.name);
  for (std::size_t at = name.find('_'); at != std::string::npos; at = name.find('_', at + 1)) {
    if (other_values.contains(name.substr(0, at))) return true;
  }
  return false;
}

/// Such as "15-24" or "50+".
bool is_age_band(const std::string& cell) {
  return cell.size() <= 5 && cell.find_first_not_of("0123456789-+") == std::string::npos &&
         cell.find_first_of("-+") != std::string::npos && cell[0] != '-';
}

bool looks_meaningful(const Column& column, const Column& values,
                      const std::set<std::string>& other_values,
                      const std::vector<std::size_t>& rows) {
  constexpr std::string_view telling =
      "sex gender age ages agegroup year years yr time date period month quarter sd se stderr std "
      "error variance ci low lower high upper lcl ucl weight group subgroup risk";
  constexpr std::string_view telling_if_it_varies =
      "country region province district area place site location residence population indicator "
      "measure metric variable scenario unit units";
  std::set<std::string> cells;
  for (const std::size_t row : rows) {
    if (!column.is_missing(row)) cells.insert(lower(column.text(row)));
  }
  const auto all_are = [&](const auto& test) {
    return std::all_of(cells.begin(), cells.end(), test);
  };
  if (all_are([](const std::string& cell) { return sex_named(cell) == Sex::both; })) return false;
  if (all_are([](const std::string& cell) { return sex_named(cell) || is_age_band(cell); })) {
    return true;
  }
  if (describes_other_values(column, other_values)) return false;
  const std::vector<std::string> words = split(name_beside(column, values), '_');
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return is_among(word, telling) ||
           (column.is_text && cells.size() > 1 && is_among(word, telling_if_it_varies));
  });
}

}  // namespace

std::vector<const Column*> meaningful_columns(const Table& table, const downloads::Series& series) {
  const Column& values = *series.observations.front().column;
  std::set<std::string> other_values;
  for (const Column& column : table.columns) {
    const std::string name = plain_name(column.name);
    if (&column != &values && !column.is_text && !is_among(name, "age year"))
      other_values.insert(name);
  }
  std::vector<std::size_t> rows;
  rows.reserve(series.observations.size());
  for (const downloads::Observation& each : series.observations) rows.push_back(each.row);
  std::vector<const Column*> found = series.unused;
  std::erase_if(found, [&](const Column* column) {
    return !looks_meaningful(*column, values, other_values, rows);
  });
  return found;
}

}  // namespace epitie::study
