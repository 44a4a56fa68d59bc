#include "scan/input/rows.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/parameters/parameter.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/labels.hpp"

namespace epitie::scan {
namespace {

/// NaN, which is in no range, for anything but a number.
double number_in(const Column& column, std::size_t row) {
  return column.is_text ? parse_number(column.texts[row]).value_or(missing) : column.numbers[row];
}

bool within(double value, double low, double high) { return value >= low && value <= high; }

/// hiv03 of the DHS HIV recode has the same codes in every survey, with labels or without.
std::vector<double> dhs_results(const Table& table, const Column& column) {
  std::vector<double> results = column.numbers;
  for (std::size_t row = 0; row < results.size(); ++row) {
    const double code = results[row];
    if (code < 0 || code > std::floor(code)) refuse_cell(table, column, row, "a DHS result code");
    results[row] = code <= 3 ? std::min(code, 1.0) : missing;
  }
  return results;
}

std::vector<double> person_results(ColumnReader& reader, const Column& column) {
  if (lower(column.name) == "hiv03" && !column.is_text && !ColumnReader::holds_answers(column)) {
    reader.explain(column, "0 is negative, 1 to 3 are positive");
    return dhs_results(reader.table(), column);
  }
  try {
    return reader.answers(column);
  } catch (const InputError& error) {
    throw InputError(
        "{}. That is if each row is a person; if it is a place, name its column of people with "
        "--tested",
        error.what());
  }
}

std::vector<std::optional<Tally>> tallies_of_people(ColumnReader& reader,
                                                    const CountColumns& columns) {
  const std::vector<double> results = person_results(reader, *columns.positive);
  const std::vector<double> tested = columns.was_tested == nullptr
                                         ? std::vector<double>(results.size(), 1)
                                         : reader.answers(*columns.was_tested);
  std::vector<std::optional<Tally>> tallies(results.size());
  for (std::size_t row = 0; row < results.size(); ++row) {
    if (tested[row] == 0 && results[row] == 1) {
      throw InputError("{}: \"{}\" is positive, but \"{}\" says that there was no test",
                       reader.table().where(row), columns.positive->name, columns.was_tested->name);
    }
    if (tested[row] != 0 && !std::isnan(results[row])) tallies[row] = Tally{1, results[row]};
  }
  return tallies;
}

/// `people` and `cases` are the row's numbers.
Tally tally_of_place(const Table& table, const CountColumns& columns, std::size_t row,
                     double people, double cases) {
  const auto check_count = [&](const Column& column, double count) {
    if (within(count, 0, 1e10) && count == std::floor(count)) return;
    refuse_cell(table, column, row, "an unweighted count: a whole number from 0 to 10 billion");
  };
  // Where nobody was tested, the positives are often left blank.
  if (people == 0 && std::isnan(cases) && !columns.people_are_negatives) cases = 0;
  check_count(*columns.positive, cases);
  if (columns.model == CountModel::poisson && !columns.people_are_negatives) {
    if (within(people, cases > 0 ? 1e-9 : 0, 1e12)) return {people, cases};
    refuse_cell(table, *columns.people, row,
                "a population up to 10^12, and above 0 where there are cases");
  }
  check_count(*columns.people, people);
  if (columns.people_are_negatives) return {cases + people, cases};
  if (cases <= people) return {people, cases};
  throw InputError("{}: more are positive ({} = {}) than were tested ({} = {})", table.where(row),
                   columns.positive->name, cases, columns.people->name, people);
}

/// A total may include people with no result, who would then count as negative.
void warn_of_others_tested(ColumnReader& reader, const CountColumns& columns,
                           const std::vector<double>& people, const std::vector<double>& cases) {
  const Column& negatives = *columns.unused_negatives;
  for (std::size_t row = 0; row < people.size(); ++row) {
    if (!(std::abs(people[row] - cases[row] - number_in(negatives, row)) > 0)) continue;
    reader.warn(*columns.people,
                fmt::format(R"(is not the sum of "{}" and "{}" (first at {}), and all but the )"
                            R"(positives count as negative; to use that sum, give --tested "{}")",
                            columns.positive->name, negatives.name, reader.table().where(row),
                            negatives.name));
    return;
  }
}

}  // namespace

std::vector<std::optional<Tally>> read_tallies(ColumnReader& reader, const CountColumns& columns) {
  const std::string file = name_of(reader.table());
  if (reader.table().rows() == 0) throw InputError("{} has a header but no rows", file);
  if (columns.people == nullptr) {
    std::vector<std::optional<Tally>> people = tallies_of_people(reader, columns);
    if (std::ranges::any_of(people, [](const auto& each) { return each.has_value(); }))
      return people;
    throw InputError("{}: nobody has a result in \"{}\"", file, columns.positive->name);
  }
  if (Header(columns.positive->name).scale != 1) {
    reader.warn(*columns.positive, "is used as a count of people, whatever its unit");
  }
  // Cases that stand apart are what a scan looks for, and 98 people are no code.
  const std::vector<double> cases =
      reader.quantities(*columns.positive, ColumnReader::Lookalikes::passed_over);
  const bool has_large =
      std::ranges::any_of(columns.people->numbers, [](double count) { return count > 990; });
  const std::vector<double> people =
      reader.quantities(*columns.people, has_large ? ColumnReader::Lookalikes::reported
                                                   : ColumnReader::Lookalikes::passed_over);
  const double scale = std::max(1.0, Header(columns.people->name).scale);
  if (scale > 1) reader.explain(*columns.people, fmt::format("times {}", scale));
  std::vector<std::optional<Tally>> tallies(cases.size());
  for (std::size_t row = 0; row < cases.size(); ++row) {
    const double count = scale > 1 ? std::round(people[row] * scale) : people[row];
    tallies[row] = tally_of_place(reader.table(), columns, row, count, cases[row]);
  }
  if (columns.unused_negatives != nullptr) warn_of_others_tested(reader, columns, people, cases);
  return tallies;
}

std::optional<Tally> read_tally(const Table& table, const CountColumns& columns, std::size_t row) {
  if (columns.people != nullptr) {
    return tally_of_place(table, columns, row, number_in(*columns.people, row),
                          number_in(*columns.positive, row));
  }
  Table person({columns.positive->name});
  person.source = table.source;
  person.lines = {row < table.lines.size() ? table.lines[row] : row + 1};
  person.add_row({columns.positive->cell(row)});
  person.columns[0].labels = columns.positive->labels;
  ColumnReader reader(person);
  return tallies_of_people(reader, {.positive = person.columns.data()}).front();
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
  const Position position{
      (columns.is_west ? -1 : 1) * coordinate(*columns.x, 180, "a longitude in decimal degrees"),
      (columns.is_south ? -1 : 1) * coordinate(*columns.y, 90, "a latitude in decimal degrees")};
  // Projection software can leave a stored zero as about 1e-14.
  const bool at_origin = std::abs(position.x) < 1e-9 && std::abs(position.y) < 1e-9;
  return at_origin ? std::nullopt : std::optional(position);
}

}  // namespace epitie::scan
