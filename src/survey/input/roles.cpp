#include "survey/input/roles.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "survey/input/columns.hpp"

namespace epitie::survey {
namespace {

/// Other names that are taken for a standard one, and words that only make a header a near miss.
struct OtherNames {
  std::string_view standard;
  std::string_view taken;
  std::string_view hints;
};

constexpr std::array<OtherNames, 12> other_names{{
    {"id", "respondent_id person_id", "id caseid identifiant"},
    {"sex", "gender sexe sexo genre genero", "female woman women"},
    {"age", "age_years idade", ""},
    {"weight", "weights sample_weight sampling_weight survey_weight",
     "wt wgt pw pweight poids ponderation peso ponderador intwt wmweight mnweight v005 mv005"},
    {"stratum", "strate estrato", "strat varstrat sest v022 v023"},
    {"psu", "grappe conglomerado", "ea varunit secu v021 v001 hh1"},
    {"hiv", "hiv_status hiv_result vih", "hivstatusfinal hiv03 serostatus"},
    {"hiv_weight", "", "btwt hiv05"},
    {"ongoing", "", "current still continuing continues active ended"},
    {"partner_age", "age_of_partner partners_age", "age idade"},
    {"condom", "condom_use condom_used", "condoms preservatif preservativo"},
    {"acts", "sex_acts", "frequency times"},
}};

/// With the standard name of each header.
std::pair<Role, std::vector<std::string>> role_for(const std::vector<std::string>& names) {
  Role role{
      .name = names.front(),
      .headers = names,
      .remedy = fmt::format("name it with --column {}=NAME", names.front()),
      // A file often has both a cluster and a PSU, or a date and the days since.
      .often_several = names.size() > 1 || names.front() == "id",
  };
  if (names.front() == "sex") role.unless = split("ever had first last age paid work", ' ');
  role.scaled = names.front() == "condom";
  if (names.front() == "weight") role.unless = {"kg", "lb", "body"};
  if (names.front() == "acts") role.remedy += ", or acts_per_month=NAME if it is by the month";
  std::vector<std::string> standards = names;
  for (const OtherNames& other : other_names) {
    if (std::ranges::count(names, other.standard) == 0) continue;
    std::ranges::copy(split(other.taken, ' '), std::back_inserter(role.headers));
    std::erase(role.headers, "");
    standards.resize(role.headers.size(), std::string(other.standard));
    std::ranges::copy(split(other.hints, ' '), std::back_inserter(role.hints));
  }
  std::erase(role.hints, "");
  return {role, standards};
}

}  // namespace

Roles::Roles(const Table& table, const ColumnNames& renamed) : renamed_(renamed), reader_(table) {
  // A column that the user gave another role no longer plays the one that its name suggests.
  for (const auto& [name, own] : renamed) {
    if (const Column* column = find_named(table, own)) reader_.take(*column);
  }
}

const Column* Roles::renamed_to(const std::string& name) const {
  const auto own = renamed_.find(name);
  return own == renamed_.end() ? nullptr : find_named(table(), own->second);
}

bool Roles::has(const std::vector<std::string>& names) const {
  return reader_.peek({.headers = names}) != nullptr ||
         std::ranges::any_of(names, [&](const std::string& name) { return renamed_to(name); });
}

std::optional<std::string> Roles::find(const std::vector<std::string>& names) const {
  const auto [found, is_new] = found_.try_emplace(names);
  if (!is_new) return found->second;
  const auto taken = [&, &name = found->second](const Column& column, const std::string& role) {
    reader_.take(column, role);
    roles_[column.name] = role;
    return name = column.name;
  };
  for (const std::string& name : names) {
    if (const Column* column = renamed_to(name)) return taken(*column, name);
  }
  auto [role, standards] = role_for(names);
  const Column* column = reader_.peek(role);
  for (std::size_t i = role.headers.size(); column != nullptr && i-- > 0;) {
    if (Header(column->name).answers_to(name_key(role.headers[i]))) role.name = standards[i];
  }
  reader_.find(role);
  return column == nullptr ? std::nullopt : taken(*column, role.name);
}

std::string Roles::need(const std::vector<std::string>& names) const {
  if (const std::optional<std::string> found = find(names)) return *found;
  throw InputError("{} has no column \"{}\"; its columns are: {}. Name yours with --column {}=NAME",
                   name_of(table()), join(names, "\" or \""), join_some(table().names()),
                   names.front());
}

std::vector<double> Roles::numbers(const std::string& column, Range range,
                                   ColumnReader::Lookalikes lookalikes) const {
  const Column& cells = table().column(column);
  const Header header(column);
  if (name_key(role_of(column)).find(header.short_time) == std::string::npos) {
    reader_.warn(cells, fmt::format("is used as {} as it stands, although its header is in {}s; "
                                    "convert it, or take the unit out of the header",
                                    role_of(column), header.short_time));
  }
  const auto is_percent = [](double value) { return value > 1; };
  if (header.scale != 0.01 || range.high != 1 || std::ranges::none_of(cells.numbers, is_percent)) {
    return numbers_within(reader_, cells, range, lookalikes);
  }
  std::vector<double> shares = numbers_within(reader_, cells, {0, 100}, lookalikes);
  for (double& share : shares) share /= 100;
  reader_.explain(cells, "divided by 100");
  return shares;
}

std::vector<double> Roles::counts(const std::string& column, Range range) const {
  return checked_counts(table(), table().column(column), numbers(column, range));
}

std::vector<double> Roles::males(const std::string& column) const {
  const Column& cells = table().column(column);
  const bool answers = role_of(column) == "male" && lower(column) != "male";
  return answers ? reader_.answers(cells) : reader_.sexes(cells);
}

std::vector<std::string> id_names(const ColumnNames& renamed) {
  std::vector<std::string> names = role_for({"id"}).first.headers;
  if (const auto own = renamed.find("id"); own != renamed.end()) names.push_back(own->second);
  return names;
}

void check_column_names(const ColumnNames& renamed, const std::vector<std::string>& known,
                        const std::vector<const Table*>& tables) {
  for (const auto& [name, own] : renamed) {
    if (std::find(known.begin(), known.end(), name) == known.end()) {
      throw InputError("--column {}={}: \"{}\" is not one of {}", name, own, name, join(known));
    }
    std::vector<std::string> found;
    bool present = false;
    for (const Table* table : tables) {
      present = present || find_named(*table, own) != nullptr;
      found.push_back(fmt::format("{} has: {}", table->source, join_some(table->names())));
    }
    if (!present) {
      throw InputError("--column {}={}: there is no such column; {}", name, own, join(found, "; "));
    }
  }
}

}  // namespace epitie::survey
