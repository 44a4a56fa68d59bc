#include "scan/input/columns.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"

namespace epitie::scan {
namespace {

using Names = std::vector<std::string>;

// Each list is in order of preference.
Names place_names() {
  return {"hivclust", "dhsclust", "cluster", "cluster_id", "cluster_number", "v001",
          "hv001",    "mv001",    "psu",     "place",      "place_id",       "location_id",
          "location", "site",     "site_id", "village"};
}
Names lat_names() { return {"lat", "latitude", "latnum"}; }
Names lon_names() { return {"lon", "long", "longitude", "longnum", "lng"}; }
Names x_names() { return {"x", "easting"}; }
Names y_names() { return {"y", "northing"}; }
Names tested_names() { return {"n", "tested", "n_tested", "tests", "total", "sample_size"}; }
Names negative_names() { return {"neg", "negative", "negatives", "n_neg", "controls"}; }
Names population_names() { return {"population", "pop", "person_years", "expected"}; }
Names positive_names() {
  return {"pos",          "positive",   "positives",  "n_pos",    "n_positive", "hiv_pos",
          "hiv_positive", "cases",      "infections", "infected", "hiv03",      "hiv",
          "hiv_status",   "hiv_result", "result",     "status",   "case"};
}

const Column* first_of(const Table& table, const Names& names) {
  for (const std::string& name : names) {
    if (const Column* column = find_by_plain_name(table, name)) return column;
  }
  return nullptr;
}

const Column* named_or_first(const Table& table, const std::string& named, const Names& names) {
  return named.empty() ? first_of(table, names) : &table.column(named);
}

[[noreturn]] void refuse_columns(const Table& table, std::string_view what, std::string_view fix) {
  throw InputError("{} has no column of {}; {}. Its columns are: {}", name_of(table), what, fix,
                   join(table.names()));
}

void find_people(const Table& table, const Columns& named, CountColumns& found) {
  const Names populations = population_names();
  const Column* plain = first_of(table, populations);
  const Column* expected =
      named.model == CountModel::bernoulli ? nullptr : first_of(table, {"expected"});
  const Column* population = expected != nullptr ? expected : plain;
  found.people = named_or_first(table, named.tested, tested_names());
  if (found.people == nullptr) {
    found.people = first_of(table, negative_names());
    found.people_are_negatives = found.people != nullptr;
  }
  const bool wants_population = named.model == CountModel::poisson && named.tested.empty();
  if (population != nullptr && (found.people == nullptr || wants_population)) {
    found.people = population;
    found.people_are_negatives = false;
    if (plain != population) found.unused_population = plain;
  }
  const bool is_population = found.people != nullptr &&
                             std::ranges::count(populations, plain_name(found.people->name)) > 0;
  found.model = named.model.value_or(is_population ? CountModel::poisson : CountModel::bernoulli);
}

}  // namespace

std::vector<std::string> id_column_names(const Columns& named) {
  Names names = place_names();
  names.insert(names.end(), {"id", "name"});
  if (!named.id.empty()) names.push_back(named.id);
  return names;
}

CountColumns find_count_columns(const Table& table, const Columns& named) {
  CountColumns found{.positive = named_or_first(table, named.positive, positive_names())};
  if (found.positive == nullptr) {
    refuse_columns(table, "positives", "call it pos or cases, or name it with --positive");
  }
  find_people(table, named, found);
  // Among people, `id` is more likely the person's than the place's.
  Names ids = id_column_names({});
  if (found.people != nullptr) ids.insert(ids.begin(), "id");
  found.id = named_or_first(table, named.id, ids);
  return found;
}

bool has_coordinate_columns(const Table& table) {
  return first_of(table, lat_names()) != nullptr && first_of(table, lon_names()) != nullptr;
}

CoordinateColumns find_coordinate_columns(const Table& table, const Columns& named) {
  const bool degrees_named = !named.lat.empty() || !named.lon.empty();
  const bool plane_named = !named.x.empty() || !named.y.empty();
  if (degrees_named && plane_named)
    throw InputError("give --lat and --lon, or --x and --y, not both");
  CoordinateColumns found{.on_plane =
                              plane_named || !(degrees_named || has_coordinate_columns(table))};
  found.x = found.on_plane ? named_or_first(table, named.x, x_names())
                           : named_or_first(table, named.lon, lon_names());
  found.y = found.on_plane ? named_or_first(table, named.y, y_names())
                           : named_or_first(table, named.lat, lat_names());
  if (found.x == nullptr || found.y == nullptr) {
    refuse_columns(table, "latitude or of longitude",
                   "call them lat and lon (or x and y on a plane), name them with --lat and --lon, "
                   "or give a file of coordinates with --gps");
  }
  return found;
}

const Column& find_join_column(const Table& data, const Column* id, const Table& coordinates) {
  if (id == nullptr) refuse_columns(data, "places to join on", "call it id, or name it with --id");
  Names names = id_column_names({});
  // A shapefile may have its own row numbers under "id".
  const std::string own = plain_name(id->name);
  names.insert(names.begin(), {own == "id" ? "dhsclust" : own, "dhsclust", own});
  const Column* found = first_of(coordinates, names);
  if (found == nullptr) {
    refuse_columns(coordinates, "places to join on",
                   fmt::format("call it {} or DHSCLUST", id->name));
  }
  return *found;
}

}  // namespace epitie::scan
