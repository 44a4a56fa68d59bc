#include "scan/input/input.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "core/error.hpp"
#include "core/parameters/parameter.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/meaning/codes.hpp"
#include "scan/input/place_totals.hpp"
#include "scan/input/rows.hpp"
#include "scan/input/shapefile.hpp"

namespace epitie::scan {
namespace {

/// Numbers by their value, and then other ids as text.
struct IdOrder {
  bool operator()(const std::string& a, const std::string& b) const {
    const double first = parse_number(a).value_or(infinity);
    const double second = parse_number(b).value_or(infinity);
    return std::tie(first, a) < std::tie(second, b);
  }
};

struct Located {
  std::optional<Position> position;
  std::size_t row = 0;
};

using Tallies = std::map<std::string, Tally, IdOrder>;
using Positions = std::map<std::string, Located>;

/// A spreadsheet's "007" and a shapefile's 7.0 are one place. Longer numbers would lose digits.
std::string join_key(const std::string& id) {
  const std::optional<double> number = parse_number(id);
  return number && std::abs(*number) < 1e15 ? fmt::format("{}", *number) : id;
}

std::string read_id(const Table& table, const Column& column, std::size_t row) {
  if (column.is_missing(row)) {
    throw InputError("{}: {} is empty, but should name a place", table.where(row), column.name);
  }
  return column.text(row);
}

std::string count_and_list(const std::vector<std::string>& ids) {
  constexpr std::size_t shown = 8;
  const std::vector<std::string> first(ids.begin(), ids.begin() + std::min(shown, ids.size()));
  return fmt::format("{} place{} ({}{})", ids.size(), ids.size() == 1 ? "" : "s", join(first),
                     ids.size() > shown ? ", ..." : "");
}

Tallies tally_places(ColumnReader& reader, const CountColumns& columns,
                     const std::vector<std::string>& ids, std::vector<std::string>& warnings) {
  const Table& data = reader.table();
  std::vector<std::optional<Tally>> of_row = read_tallies(reader, columns);
  if (columns.people != nullptr) {
    const std::vector<std::size_t> totals = totals_within_places(ids, of_row);
    for (const std::size_t row : totals) of_row[row] = Tally{};
    if (!totals.empty()) {
      warnings.push_back(
          fmt::format("{}: skipped this row and {} more, each the total of its place's other rows",
                      data.where(totals.front()), totals.size() - 1));
    }
  }
  if (columns.id != nullptr) reader.check_names(*columns.id);
  Tallies tallies;
  std::set<std::string, IdOrder> repeated;
  std::size_t without_result = 0;
  for (std::size_t row = 0; row < data.rows(); ++row) {
    const std::optional<Tally>& tally = of_row[row];
    const auto [entry, is_new] = tallies.try_emplace(ids[row]);
    if (!is_new && columns.people != nullptr) repeated.insert(ids[row]);
    without_result += tally ? 0 : 1;
    entry->second.people += tally.value_or(Tally{}).people;
    entry->second.cases += tally.value_or(Tally{}).cases;
  }
  if (without_result > 0) {
    warnings.push_back(fmt::format("{}: left out {} of {} people, who have no result in {}",
                                   name_of(data), without_result, data.rows(),
                                   columns.positive->name));
  }
  if (columns.unused_population != nullptr) {
    warnings.push_back(
        fmt::format("{0}: the counts in {1} take the place of {2}; to scan without that "
                    "adjustment, give --tested {2}",
                    name_of(data), columns.people->name, columns.unused_population->name));
  }
  if (!repeated.empty()) {
    const Column keys{.name = columns.id != nullptr ? columns.id->name : "coordinates",
                      .is_text = true,
                      .texts = ids};
    const std::optional<std::string> twins = reader.rows_told_apart({&keys});
    warnings.push_back(fmt::format("{}: added up the several rows of {}{}", name_of(data),
                                   count_and_list({repeated.begin(), repeated.end()}),
                                   twins ? "; " + *twins : ""));
  }
  return tallies;
}

/// By a shapefile's projection, or by headers such as "Easting (m)".
std::optional<double> plane_unit_km(const Table& table, const CoordinateColumns& axes) {
  if (const std::optional<double> stated = stated_plane_unit_km(table, *axes.x)) return stated;
  const auto unit_of = [](const Column& column) -> std::optional<double> {
    const std::vector<std::string> words = words_of(column.name);
    if (words.size() < 2) return std::nullopt;
    const std::string& unit = words.back();
    if (unit == "m" || unit == "metres" || unit == "meters") return 0.001;
    return unit == "km" || unit == "kilometres" ? std::optional(1.0) : std::nullopt;
  };
  return axes.on_plane && unit_of(*axes.x) == unit_of(*axes.y) ? unit_of(*axes.x) : std::nullopt;
}

void report_columns(const ColumnReader& reader, Places& places) {
  places.columns.push_back(reader.reading());
  std::ranges::copy(reader.warnings(), std::back_inserter(places.warnings));
}

Positions locate_places(const Table& table, const CoordinateColumns& columns,
                        const std::vector<std::string>& ids) {
  Positions positions;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const Located here{read_position(table, columns, row), row};
    Located& known = positions.try_emplace(ids[row], here).first->second;
    if (!known.position) known = here;
    if (here.position && here.position != known.position) {
      throw InputError("{}: place \"{}\" has other coordinates at {}; an id should name one place",
                       table.where(row), ids[row], table.where(known.row));
    }
  }
  return positions;
}

/// Adds the places that have coordinates, and warns of the others.
void add_located(const Tallies& tallies,
                 const std::map<std::string, std::optional<Position>>& where, Places& places) {
  std::vector<std::string> dropped;
  double people = 0;
  for (const auto& [id, tally] : tallies) {
    if (const std::optional<Position>& position = where.at(id)) {
      places.all.push_back({id, position->x, position->y, tally.people, tally.cases});
    } else {
      dropped.push_back(id);
      people += tally.people;
    }
  }
  if (places.all.empty()) throw InputError("{} has no place with coordinates", places.source);
  if (dropped.empty()) return;
  places.warnings.push_back(fmt::format("dropped {} with {} people: the coordinates are missing{}",
                                        count_and_list(dropped), people,
                                        places.on_plane ? "" : " or stored as 0,0"));
}

std::vector<std::string> read_ids(const Table& table, const Column& column) {
  std::vector<std::string> ids(table.rows());
  for (std::size_t row = 0; row < ids.size(); ++row) ids[row] = read_id(table, column, row);
  return ids;
}

/// Without a column of ids a place is known by its coordinates, which no reordering changes.
std::vector<std::string> ids_from_coordinates(const Table& table,
                                              const CoordinateColumns& columns) {
  const Column& first = columns.on_plane ? *columns.x : *columns.y;
  const Column& second = columns.on_plane ? *columns.y : *columns.x;
  std::vector<std::string> ids(table.rows());
  for (std::size_t row = 0; row < ids.size(); ++row) {
    ids[row] = fmt::format("({} {})", first.text(row), second.text(row));
  }
  return ids;
}

}  // namespace

Table read_place_table(const std::string& path, const Columns& columns, ReadOptions options) {
  if (std::optional<Table> shapes = read_shapefile(path, options))
    return with_codes(std::move(*shapes), options);
  options.as_text = id_column_names(columns);
  return read_table(path, options);
}

Places places_from(const Table& data, const Columns& columns) {
  ColumnReader reader(data);
  const CountColumns counts = find_count_columns(reader, columns);
  const CoordinateColumns axes = find_coordinate_columns(reader, columns);
  Places places{.model = counts.model, .on_plane = axes.on_plane, .source = name_of(data)};
  places.plane_unit_km = plane_unit_km(data, axes);
  const std::vector<std::string> ids =
      counts.id != nullptr ? read_ids(data, *counts.id) : ids_from_coordinates(data, axes);
  const Tallies tallies = tally_places(reader, counts, ids, places.warnings);
  report_columns(reader, places);
  std::map<std::string, std::optional<Position>> where;
  for (const auto& [id, located] : locate_places(data, axes, ids)) where[id] = located.position;
  add_located(tallies, where, places);
  return places;
}

Places places_from(const Table& data, const Table& coordinates, const Columns& columns) {
  ColumnReader reader(data);
  ColumnReader located(coordinates);
  const CountColumns counts = find_count_columns(reader, columns);
  const CoordinateColumns axes = find_coordinate_columns(located, columns);
  Places places{.model = counts.model, .on_plane = axes.on_plane, .source = name_of(data)};
  places.plane_unit_km = plane_unit_km(coordinates, axes);
  std::vector<std::string> keys = read_ids(coordinates, find_join_column(data, counts.id, located));
  std::ranges::transform(keys, keys.begin(), join_key);
  const Positions positions = locate_places(coordinates, axes, keys);
  Tallies tallies = tally_places(reader, counts, read_ids(data, *counts.id), places.warnings);
  report_columns(reader, places);
  report_columns(located, places);

  std::map<std::string, std::optional<Position>> where;
  std::set<std::string, IdOrder> unused(keys.begin(), keys.end());
  std::vector<std::string> unlisted;
  for (const auto& [id, tally] : tallies) {
    const auto found = positions.find(join_key(id));
    if (found == positions.end()) {
      unlisted.push_back(id);
    } else {
      where[id] = found->second.position;
      unused.erase(found->first);
    }
  }
  if (where.empty()) {
    throw InputError("{} and {} have no place in common; are they from the same survey?",
                     name_of(data), name_of(coordinates));
  }
  const auto warn_one_sided = [&](const std::vector<std::string>& ids, const Table& in,
                                  const Table& not_in) {
    if (ids.empty()) return;
    places.warnings.push_back(fmt::format("dropped {}: in {} but not in {}", count_and_list(ids),
                                          name_of(in), name_of(not_in)));
  };
  warn_one_sided(unlisted, data, coordinates);
  warn_one_sided({unused.begin(), unused.end()}, coordinates, data);
  for (const std::string& id : unlisted) tallies.erase(id);
  add_located(tallies, where, places);
  return places;
}

}  // namespace epitie::scan
