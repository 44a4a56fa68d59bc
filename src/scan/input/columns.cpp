#include "scan/input/columns.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/meaning/column_reader.hpp"

namespace epitie::scan {
namespace {

using Names = std::vector<std::string>;

/// `headers` are in order of preference.
Role role_of(const char* name, const char* flag, const char* headers, const char* hints = "") {
  Role role{name, split(headers, ' '), split(hints, ' '), fmt::format("name it with {}", flag)};
  std::erase(role.hints, "");
  return role;
}

Role place_role() {
  Role role = role_of("the place", "--id",
                      "hivclust dhsclust cluster cluster_id cluster_number v001 hv001 mv001 psu "
                      "place place_id location_id location site site_id village id name",
                      "facility clinic district ward grappe");
  role.often_several = true;
  return role;
}
Role lat_role() { return role_of("latitude", "--lat", "lat latitude latnum gps_latitude gps_lat"); }
Role lon_role() {
  return role_of("longitude", "--lon", "lon long longitude longnum lng gps_longitude gps_lon");
}
Role x_role() { return role_of("x", "--x", "x easting"); }
Role y_role() { return role_of("y", "--y", "y northing"); }
Role tested_role() {
  return role_of("people tested", "--tested",
                 "n tested n_tested tests total sample_size number_tested num_tested "
                 "no_tested total_tested people_tested hiv_tested testes testados depistes",
                 "denominator screened examined sampled sample");
}
Role negative_role() {
  Role role =
      role_of("negatives", "",
              "neg negative negatives n_neg controls number_negative n_negative hiv_negative "
              "hiv_neg negatifs negativos");
  role.remedy = "remove the other";
  return role;
}
Role population_role() {
  Role role = role_of("the population", "--tested",
                      "population pop person_years expected populacao", "inhabitants habitants");
  role.scaled = true;
  return role;
}
Role positive_role() {
  return role_of("positives", "--positive",
                 "pos positive positives n_pos n_positive hiv_pos hiv_positive cases infections "
                 "infected hiv03 hiv hiv_status hiv_result result status case number_positive "
                 "num_positive no_positive total_positive tested_positive hivstatusfinal positifs "
                 "positivos cas casos vih");
}

[[noreturn]] void refuse_columns(const Table& table, std::string_view what, std::string_view fix) {
  throw InputError("{} has no column of {}; {}. Its columns are: {}", name_of(table), what, fix,
                   join_some(table.names()));
}

const Column* named_or_guessed(const ColumnRoles& roles, const Role& role,
                               const std::string& named) {
  return named.empty() ? roles.peek(role) : &need_named(roles.table(), named);
}

/// Whether a column of people tested is each person's yes or no.
bool says_who_was_tested(const Column& tested, const Column& positive) {
  if (ColumnReader::holds_answers(tested)) return true;
  const auto is_flag = [](double value) { return value == 0 || value == 1 || std::isnan(value); };
  return !tested.is_text && std::ranges::all_of(tested.numbers, is_flag) &&
         (!positive.labels.empty() || std::ranges::all_of(positive.numbers, is_flag));
}

bool names_hemisphere(ColumnRoles& roles, const Column& column,
                      std::initializer_list<std::string_view> words) {
  std::string name = column.name;
  std::ranges::replace_if(
      name, [](char byte) { return (byte & 0x80) != 0; }, ' ');
  const std::vector<std::string> own = words_of(name);
  const bool named = own.size() > 1 && std::ranges::count(words, own.back()) > 0 &&
                     std::ranges::none_of(column.numbers, [](double value) { return value < 0; });
  if (named) roles.explain(column, "made negative");
  return named;
}

void find_people(ColumnRoles& roles, const Columns& named, CountColumns& found) {
  const Role tested = tested_role();
  Role population = population_role();
  const Column* counted = named_or_guessed(roles, tested, named.tested);
  const Column* negatives = counted == nullptr ? roles.peek(negative_role()) : nullptr;
  const auto is_called = [&](const Role& role) {
    return counted != nullptr && std::ranges::any_of(role.headers, [&](const std::string& header) {
             return Header(counted->name).answers_to(name_key(header));
           });
  };
  if (is_called(negative_role())) negatives = counted;
  const Column* plain = roles.peek(population);
  const bool wants_population = named.model == CountModel::poisson && named.tested.empty();
  bool is_population = false;
  if (plain != nullptr && ((counted == nullptr && negatives == nullptr) || wants_population)) {
    const Column* expected =
        named.model == CountModel::bernoulli ? nullptr : roles.peek({"expected"});
    if (expected != nullptr) population.headers.insert(population.headers.begin(), "expected");
    if (expected != nullptr && expected != plain) roles.take(*(found.unused_population = plain));
    found.people = roles.find(population);
    is_population = true;
    if (!wants_population) roles.find(tested);
  } else if (negatives != nullptr) {
    found.people = roles.find(negative_role(), named.tested);
    found.people_are_negatives = true;
  } else {
    is_population = is_called(population);
    found.people = roles.find(is_population ? population : tested, named.tested);
    if (found.people == nullptr) roles.find(population);
    if (!is_population && named.tested.empty())
      found.unused_negatives = roles.peek(negative_role());
  }
  found.model = named.model.value_or(is_population ? CountModel::poisson : CountModel::bernoulli);
}

}  // namespace

std::vector<std::string> id_column_names(const Columns& named) {
  Names names = place_role().headers;
  if (!named.id.empty()) names.push_back(named.id);
  return names;
}

CountColumns find_count_columns(ColumnRoles& roles, const Columns& named) {
  const Table& table = roles.table();
  // A column that the user gave one role is not guessed for another.
  for (const std::string& name : {named.id, named.tested, named.lat, named.lon, named.x, named.y}) {
    if (const Column* column = find_named(table, name); column != nullptr && !name.empty()) {
      roles.take(*column);
    }
  }
  CountColumns found{.positive = roles.find(positive_role(), named.positive)};
  if (found.positive == nullptr) {
    refuse_columns(table, "positives", "call it pos or cases, or name it with --positive");
  }
  find_people(roles, named, found);
  if (found.model == CountModel::bernoulli && found.people != nullptr &&
      !found.people_are_negatives && says_who_was_tested(*found.people, *found.positive)) {
    found.was_tested = std::exchange(found.people, nullptr);
    roles.explain(*found.was_tested, "yes or no, for each person");
  }
  // Among people, `id` is more likely the person's than the place's.
  Role place = place_role();
  if (found.people != nullptr) place.headers.insert(place.headers.begin(), "id");
  found.id = roles.find(place, named.id);
  return found;
}

bool has_coordinate_columns(const Table& table) {
  const ColumnRoles roles(table);
  return roles.peek(lat_role()) != nullptr && roles.peek(lon_role()) != nullptr;
}

CoordinateColumns find_coordinate_columns(ColumnRoles& roles, const Columns& named) {
  const bool degrees_named = !named.lat.empty() || !named.lon.empty();
  const bool plane_named = !named.x.empty() || !named.y.empty();
  if (degrees_named && plane_named)
    throw InputError("give --lat and --lon, or --x and --y, not both");
  CoordinateColumns found{.on_plane = plane_named ||
                                      !(degrees_named || has_coordinate_columns(roles.table()))};
  found.x = found.on_plane ? roles.find(x_role(), named.x) : roles.find(lon_role(), named.lon);
  found.y = found.on_plane ? roles.find(y_role(), named.y) : roles.find(lat_role(), named.lat);
  if (found.x == nullptr || found.y == nullptr) {
    refuse_columns(roles.table(), "latitude or of longitude",
                   "call them lat and lon (or x and y on a plane), name them with --lat and --lon, "
                   "or give a file of coordinates with --gps");
  }
  if (found.on_plane) return found;
  found.is_west = names_hemisphere(roles, *found.x, {"w", "o", "west", "ouest", "oeste"});
  found.is_south = names_hemisphere(roles, *found.y, {"s", "south", "sud", "sul"});
  return found;
}

const Column& find_join_column(const Table& data, const Column* id, ColumnRoles& coordinates) {
  if (id == nullptr) refuse_columns(data, "places to join on", "call it id, or name it with --id");
  Role place = place_role();
  // A shapefile may have its own row numbers under "id".
  const std::string& own = id->name;
  place.headers.insert(place.headers.begin(),
                       {name_key(own) == "id" ? "dhsclust" : own, "dhsclust", own});
  const Column* found = coordinates.find(place);
  if (found == nullptr) {
    refuse_columns(coordinates.table(), "places to join on",
                   fmt::format("call it {} or DHSCLUST", id->name));
  }
  return *found;
}

CountColumns find_count_columns(const Table& table, const Columns& named) {
  ColumnRoles roles(table);
  CountColumns found = find_count_columns(roles, named);
  if (found.was_tested != nullptr) found.people = found.was_tested;
  return found;
}

CoordinateColumns find_coordinate_columns(const Table& table, const Columns& named) {
  ColumnRoles roles(table);
  return find_coordinate_columns(roles, named);
}

const Column& find_join_column(const Table& data, const Column* id, const Table& coordinates) {
  ColumnRoles roles(coordinates);
  return find_join_column(data, id, roles);
}

}  // namespace epitie::scan
