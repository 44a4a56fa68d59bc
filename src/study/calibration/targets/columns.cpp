#include "study/calibration/targets/columns.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/labels.hpp"

namespace epitie::study {
namespace {

bool is_listed(const std::string& word, std::string_view words) {
  const std::vector<std::string> listed = split(words, ' ');
  return std::find(listed.begin(), listed.end(), word) != listed.end();
}

/// The plain name, less that of the values at its start.
std::string name_beside(const Column& column, const Column& values) {
  const std::string name = plain_name(column.name);
  const std::string prefix = plain_name(values.name) + "_";
  return name.starts_with(prefix) ? name.substr(prefix.size()) : name;
}

/// Such as "incidence_low" in a file that also has "incidence".
bool describes_other_values(const Table& table, const Column& column, const Column& values) {
  return std::any_of(table.columns.begin(), table.columns.end(), [&](const Column& other) {
    return &other != &values && !other.is_text && !is_listed(plain_name(other.name), "age year") &&
           plain_name(column.name).starts_with(plain_name(other.name) + "_");
  });
}

/// Such as "15-24" or "50+".
bool is_age_band(const std::string& cell) {
  return cell.size() <= 5 && cell.find_first_not_of("0123456789-+") == std::string::npos &&
         cell.find_first_of("-+") != std::string::npos && cell[0] != '-';
}

}  // namespace

bool looks_meaningful(const Table& table, const Column& column, const Column& values,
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
  if (describes_other_values(table, column, values)) return false;
  const std::vector<std::string> words = split(name_beside(column, values), '_');
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return is_listed(word, telling) ||
           (column.is_text && cells.size() > 1 && is_listed(word, telling_if_it_varies));
  });
}

}  // namespace epitie::study
