#include "scan/input/rows.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/parameters/parameter.hpp"
#include "core/text.hpp"

namespace epitie::scan {
namespace {

[[noreturn]] void refuse_cell(const Table& table, const Column& column, std::size_t row,
                              std::string_view wanted) {
  throw InputError("{}: {} is {}, but should be {}", table.where(row), column.name,
                   column.is_missing(row) ? "empty" : "\"" + column.text(row) + "\"", wanted);
}

/// NaN, which is in no range, for anything but a number.
double number_in(const Column& column, std::size_t row) {
  return column.is_text ? parse_number(column.texts[row]).value_or(missing) : column.numbers[row];
}

bool within(double value, double low, double high) { return value >= low && value <= high; }

double read_count(const Table& table, const Column& column, std::size_t row) {
  const double count = number_in(column, row);
  if (!within(count, 0, 1e10) || count != std::floor(count)) {
    refuse_cell(table, column, row, "an unweighted count: a whole number from 0 to 10 billion");
  }
  return count;
}

bool is_one_of(const std::string& word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// hiv03 of the DHS HIV recode, as its codes or its labels.
std::optional<bool> dhs_result(const Table& table, const Column& column, std::size_t row) {
  const double code = number_in(column, row);
  if (std::isnan(code)) {
    const std::string label = lower(column.text(row));
    if (label.ends_with("negative")) return false;
    if (label.ends_with("positive")) return true;
    return std::nullopt;
  }
  if (code < 0 || code != std::floor(code)) refuse_cell(table, column, row, "a DHS result code");
  return code > 3 ? std::nullopt : std::optional(code > 0);
}

std::optional<bool> person_result(const Table& table, const Column& column, std::size_t row) {
  if (column.is_missing(row)) return std::nullopt;
  if (lower(column.name) == "hiv03") return dhs_result(table, column, row);
  std::string word = lower(column.text(row));
  if (word.starts_with("hiv")) word = trim(std::string_view(word).substr(3));
  const double code = number_in(column, row);
  if (code == 1 || is_one_of(word, {"positive", "pos", "+", "yes", "y", "true", "case"}))
    return true;
  if (code == 0 || is_one_of(word, {"negative", "neg", "-", "no", "n", "false", "control"}))
    return false;
  if (is_one_of(word, {"indeterminate", "inconclusive", "unknown", "refused"})) return std::nullopt;
  refuse_cell(table, column, row,
              "0, 1, \"negative\" or \"positive\" when each row is a person. If each row is a "
              "place, name its column of people with --tested");
}

}  // namespace

std::optional<Tally> read_tally(const Table& table, const CountColumns& columns, std::size_t row) {
  if (columns.people == nullptr) {
    const std::optional<bool> result = person_result(table, *columns.positive, row);
    return result ? std::optional(Tally{1, *result ? 1.0 : 0.0}) : std::nullopt;
  }
  const Column& people = *columns.people;
  const double cases = read_count(table, *columns.positive, row);
  if (columns.people_are_negatives) return Tally{cases + read_count(table, people, row), cases};
  if (columns.model == CountModel::poisson) {
    const double population = number_in(people, row);
    if (!within(population, cases > 0 ? 1e-9 : 0, 1e12)) {
      refuse_cell(table, people, row,
                  "a population up to 10^12, and above 0 where there are cases");
    }
    return Tally{population, cases};
  }
  const double tested = read_count(table, people, row);
  if (cases > tested) {
    throw InputError("{}: more are positive ({} = {}) than were tested ({} = {})", table.where(row),
                     columns.positive->name, cases, people.name, tested);
  }
  return Tally{tested, cases};
}

std::optional<Position> read_position(const Table& table, const CoordinateColumns& columns,
                                      std::size_t row) {
  if (columns.x->is_missing(row) || columns.y->is_missing(row)) return std::nullopt;
  const auto coordinate = [&](const Column& column, double limit, std::string_view what) {
    const double value = number_in(column, row);
    if (!within(value, -limit, limit)) {
      refuse_cell(table, column, row, fmt::format("{} from {:g} to {:g}", what, -limit, limit));
    }
    return value;
  };
  if (columns.on_plane) {
    return Position{coordinate(*columns.x, 1e12, "a number"),
                    coordinate(*columns.y, 1e12, "a number")};
  }
  const Position position{coordinate(*columns.x, 180, "a longitude in decimal degrees"),
                          coordinate(*columns.y, 90, "a latitude in decimal degrees")};
  // Projection software can leave a stored zero as about 1e-14.
  const bool at_origin = std::abs(position.x) < 1e-9 && std::abs(position.y) < 1e-9;
  return at_origin ? std::nullopt : std::optional(position);
}

}  // namespace epitie::scan
