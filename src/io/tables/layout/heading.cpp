#include "io/tables/layout/heading.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "core/error.hpp"
#include "io/tables/cells.hpp"

namespace epitie::tables {
namespace {

std::vector<std::string> row_texts(const Grid& grid, std::size_t row) {
  std::vector<std::string> texts(grid.extent(row));
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = grid.cell(row, i);
  return texts;
}

/// Such as "(years)", "[kg]" or "%".
bool is_unit(std::string_view cell) {
  if (cell.size() > 2 && ((cell.front() == '(' && cell.back() == ')') ||
                          (cell.front() == '[' && cell.back() == ']'))) {
    return cell.find_first_not_of("0123456789.,-* ", 1) < cell.size() - 1;
  }
  return cell == "%" || opens_with(cell, "per 1") ||
         std::ranges::any_of(
             std::initializer_list<std::string_view>{"years", "months", "weeks", "days", "percent",
                                                     "count", "number", "kg", "km", "degrees"},
             [&](std::string_view unit) {
               return cell.size() == unit.size() && opens_with(cell, unit);
             });
}

/// The header of an export of STATcompiler.
bool opens_surveys(const Grid& grid, std::size_t row) {
  return grid.extent(row) > 2 &&
         (grid.cell(row, 1) == "Survey" || grid.cell(row, 1) == "Enqu\u00EAte");
}

class HeadingFinder {
 public:
  HeadingFinder(const Grid& grid, std::size_t end)
      : grid_(grid), end_(end), candidates_(std::min(end, most_title_rows + 1)) {
    // The median by cells rather than by rows, so that titles and notes count for little.
    std::vector<std::pair<std::size_t, std::size_t>> rows;
    std::size_t weight = 0;
    for (std::size_t row = 0; row < std::min(end, 4 * most_title_rows); ++row) {
      const std::size_t filled = grid.filled(row);
      weight += rows.emplace_back(grid.extent(row), filled == 1 ? 1 : 4 * filled).second;
    }
    std::sort(rows.begin(), rows.end());
    for (std::size_t i = 0, passed = 0; i < rows.size() && 2 * passed <= weight; ++i) {
      usual_ = rows[i].first;
      passed += rows[i].second;
    }
  }

  /// The first row that is as wide as the data, unless a neighbour is more like a header.
  std::size_t by_shape() const {
    for (std::size_t row = 1; row < std::min<std::size_t>(candidates_, 4); ++row) {
      if (grid_.cell(0, 0).empty() && opens_surveys(grid_, row)) return row;
    }
    std::size_t row = 0;
    while (row < candidates_ && grid_.extent(row) < usual_) ++row;
    if (row == candidates_) return 0;
    if (is_data(row)) {
      // Data under a header that is too short must not pass for the header.
      std::size_t above = row;
      while (above > 0 && is_data(above)) --above;
      const std::size_t filled = grid_.filled(above);
      if (!is_data(above) && filled > 1 && 2 * filled > grid_.extent(above)) return above;
    }
    for (std::size_t next = row + 1; next < candidates_ && !is_data(next); ++next) {
      const bool is_fuller = next == row + 1 || grid_.filled(next) > grid_.filled(row);
      const bool set_off = grid_.follows_blank(next) || grid_.cell(next - 1, 0).starts_with("# ");
      if ((set_off || (is_fuller && heads_groups(row))) && grid_.extent(next) >= usual_ &&
          names_numbers(next)) {
        return next;
      }
    }
    return row;
  }

  std::optional<std::size_t> naming(const NameList& required) const {
    for (std::size_t row = 0; row < candidates_; ++row) {
      if (grid_.extent(row) == 1 && usual_ > 1) continue;
      if (required.absent_from(row_texts(grid_, row)) == nullptr) return row;
    }
    return std::nullopt;
  }

  /// Whether the row has numbers, other than years or ages that head columns.
  bool is_data(std::size_t row) const {
    std::vector<double> numbers;
    std::size_t years = 0;
    for (std::size_t i = 0; i < grid_.width(row); ++i) {
      const std::string_view cell = grid_.cell(row, i);
      if (!looks_numeric(cell)) continue;
      numbers.push_back(cell_number(cell, '.').value_or(missing));
      years += is_year(cell) ? 1 : 0;
    }
    if (numbers.empty()) return false;
    if (years == numbers.size()) {
      // A column of years has more of them below.
      bool goes_on = row + 1 < end_;
      for (std::size_t i = 0; goes_on && i < grid_.width(row); ++i) {
        goes_on = !is_year(grid_.cell(row, i)) || is_year(grid_.cell(row + 1, i));
      }
      return goes_on || (years == 1 && row > 0 && !grid_.follows_blank(row));
    }
    if (numbers.size() < 4 || numbers.size() == grid_.filled(row)) return true;
    std::adjacent_difference(numbers.begin(), numbers.end(), numbers.begin());
    return (numbers[1] != 1 && numbers[1] != 5) ||
           std::count(numbers.begin() + 1, numbers.end(), numbers[1]) + 1 != std::ssize(numbers);
  }

  /// Whether the row gives a unit for columns of numbers, and has nothing else.
  bool holds_units(std::size_t row) const {
    if (row + 1 >= end_) return false;
    bool over_numbers = false;
    for (std::size_t i = 0; i < grid_.width(row); ++i) {
      const std::string_view cell = grid_.cell(row, i);
      const bool is_dash = !cell.empty() && cell.find_first_not_of('-') == std::string_view::npos;
      if (is_dash ? usual_ == 1 : is_missing_number(cell)) continue;
      if (!is_dash && !is_unit(cell) && !(i == 0 && opens_with(cell, "unit"))) return false;
      over_numbers = over_numbers || has_numbers_below(row, i);
    }
    return over_numbers;
  }

 private:
  bool has_numbers_below(std::size_t row, std::size_t column) const {
    std::size_t numbers = 0;
    std::size_t others = 0;
    for (std::size_t below = row + 1; below < std::min(end_, row + 20); ++below) {
      const std::string_view cell = grid_.cell(below, column);
      if (is_missing_number(cell) || grid_.extent(below) < std::min<std::size_t>(usual_, 3))
        continue;
      // A number with its bounds counts too: "10.1 (9.0 - 11.4)".
      ++(looks_numeric(cell.substr(0, std::min(cell.find(" ("), cell.find(" [")))) ? numbers
                                                                                   : others);
    }
    return numbers > others;
  }

  /// Whether every column of numbers has a name here, or none at all.
  bool names_numbers(std::size_t row) const {
    if (holds_units(row)) return false;
    bool any = false;
    for (std::size_t i = 0; i < grid_.width(row); ++i) {
      const std::string_view cell = grid_.cell(row, i);
      if (cell.empty() || !has_numbers_below(row, i)) continue;
      if (!is_word(cell) && !is_year(cell) && cell.front() != '%') return false;
      any = true;
    }
    return any;
  }

  /// Whether the row has gaps or repeats, as names of groups of columns do.
  bool heads_groups(std::size_t row) const {
    for (std::size_t i = 1; i < usual_; ++i) {
      if (grid_.cell(row, i).empty() || grid_.cell(row, i) == grid_.cell(row, i - 1)) return true;
      if (grid_.cell(row, 0).empty() && grid_.cell(row + 1, i) == grid_.cell(row + 1, i - 1)) {
        return true;
      }
    }
    return false;
  }

  const Grid& grid_;
  std::size_t end_;
  std::size_t candidates_;
  std::size_t usual_ = 0;  ///< the extent of a row of data
};

/// Takes from the row above the names that are absent, and the groups of those that repeat:
/// "Men tested", "Women tested".
void add_groups(const Grid& grid, Heading& heading) {
  if (heading.row == 0 || grid.follows_blank(heading.row)) return;
  const std::size_t above = heading.row - 1;
  if (grid.extent(above) < 2) return;
  std::unordered_map<std::string_view, int> uses;
  for (std::size_t i = 0; i < heading.names.size(); ++i) ++uses[grid.cell(heading.row, i)];
  heading.names.resize(std::max(heading.names.size(), grid.extent(above)));
  std::string_view group;
  for (std::size_t i = 0; i < heading.names.size(); ++i) {
    const std::string_view over = grid.cell(above, i);
    if (!over.empty()) group = over;
    std::string& name = heading.names[i];
    if (name.empty() ? over.empty() : group.empty() || uses[name] < 2) continue;
    name = name.empty() ? std::string(over) : fmt::format("{} {}", group, name);
    heading.top = above;
  }
}

/// STATcompiler's workbook names the indicators in its first row, and says whom each column is
/// about beside "Country" and "Survey", three rows lower.
bool add_indicators(const Grid& grid, Heading& heading) {
  std::vector<std::string>& names = heading.names;
  if (!opens_surveys(grid, heading.row) || heading.row == 0 || heading.row > 3 ||
      !grid.cell(0, 0).empty() || grid.cell(0, 2).empty()) {
    return false;
  }
  std::vector<std::string_view> indicators(names.size());
  // The column that goes by the indicator's name alone. Men also have a "Total" to age 54 or 59.
  std::unordered_map<std::string_view, std::size_t> total_of;
  for (std::size_t i = 2; i < names.size(); ++i) {
    indicators[i] = grid.cell(0, i).empty() ? indicators[i - 1] : grid.cell(0, i);
    if (opens_with(names[i], "total")) total_of.try_emplace(indicators[i], i);
    if (names[i] == "Total 15-49") total_of[indicators[i]] = i;
  }
  for (std::size_t i = 2; i < names.size(); ++i) {
    std::string name(indicators[i]);
    for (std::size_t row = 1; row <= heading.row && total_of[indicators[i]] != i; ++row) {
      if (!grid.cell(row, i).empty()) name.append(": ").append(grid.cell(row, i));
    }
    names[i] = std::move(name);
  }
  heading.top = 0;
  return true;
}

/// Takes one text that stands over each column but the first, where those are years.
void add_subject(const Grid& grid, Heading& heading) {
  if (heading.top == 0 || heading.top != heading.row || heading.names.size() < 2) return;
  const std::size_t above = heading.row - 1;
  const std::string_view subject = grid.cell(above, 1);
  if (subject.empty() || !grid.cell(above, 0).empty()) return;
  for (std::size_t i = 1; i < heading.names.size(); ++i) {
    if (!is_year(heading.names[i]) || grid.cell(above, i) != subject) return;
  }
  heading.subject = subject;
  heading.top = above;
}

/// A name that is merged over several columns names them all: "Site", "Site 2".
void spread_merged_names(const Grid& grid, Heading& heading) {
  for (const Merge& merge : grid.merges()) {
    if (merge.first_line != grid.line(heading.row) || heading.end >= grid.rows()) continue;
    const std::string_view name = grid.cell(heading.row, merge.first_column);
    const std::size_t end = std::min(merge.last_column + 1, grid.width(heading.end));
    for (std::size_t i = merge.first_column + 1; i < end && !name.empty(); ++i) {
      if (grid.cell(heading.end, i).empty() || !grid.cell(heading.row, i).empty()) continue;
      if (i >= heading.names.size()) heading.names.resize(i + 1);
      heading.names[i] = fmt::format("{} {}", name, i - merge.first_column + 1);
    }
  }
}

/// The line of tags under the header of a file from the Humanitarian Data Exchange.
bool holds_hashtags(const Grid& grid, std::size_t row) {
  for (std::size_t i = 0; i < grid.width(row); ++i) {
    const std::string_view cell = grid.cell(row, i);
    if (!cell.empty() && !(cell.size() > 2 && cell[0] == '#' && cell[1] >= 'a' && cell[1] <= 'z')) {
      return false;
    }
  }
  return grid.filled(row) > 1;
}

Heading heading_at(const Grid& grid, std::size_t row, const HeadingFinder& finder) {
  Heading heading{.top = row, .row = row, .end = row + 1, .names = row_texts(grid, row)};
  if (!add_indicators(grid, heading)) add_groups(grid, heading);
  add_subject(grid, heading);
  if (finder.holds_units(heading.end)) {
    for (std::size_t i = 0; i < heading.names.size(); ++i) {
      const std::string_view unit = grid.cell(heading.end, i);
      if (heading.names[i].empty() || !is_unit(unit)) continue;
      const bool bracketed = unit.front() == '(' || unit.front() == '[';
      heading.names[i] += bracketed ? fmt::format(" {}", unit) : fmt::format(" ({})", unit);
    }
    ++heading.end;
  } else if (heading.end + 1 < grid.rows() && holds_hashtags(grid, heading.end)) {
    ++heading.end;
  }
  spread_merged_names(grid, heading);
  const auto years = std::ranges::count_if(heading.names, [](std::string_view name) {
    return is_year(name.substr(0, name.find_first_of(" _")));
  });
  heading.has_years_across = years > 1 && 3 * years > std::ssize(heading.names);
  return heading;
}

}  // namespace

Heading find_heading(const Grid& grid, std::size_t end, const Request& request) {
  const HeadingFinder finder(grid, end);
  Heading heading = heading_at(grid, finder.by_shape(), finder);
  if (request.required.absent_from(heading.names) != nullptr) {
    if (const auto row = finder.naming(request.required)) heading = heading_at(grid, *row, finder);
  }
  if (std::ranges::all_of(row_texts(grid, heading.row), looks_numeric) &&
      finder.is_data(heading.row)) {
    throw InputError("{}, line {}: numbers stand where the header should; name the columns",
                     request.name, grid.line(heading.row));
  }
  return heading;
}

}  // namespace epitie::tables
