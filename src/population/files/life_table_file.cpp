#include "population/files/life_table_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/scenario/named_table.hpp"
#include "io/tables/labels.hpp"
#include "population/files/population_file.hpp"

namespace epitie {
namespace {

constexpr std::string_view looks_multiplied = "looks like deaths per";

using FileRows = std::vector<PopulationFile::Row>;

struct LifeColumns {
  const Column* sex = nullptr;
  const Column* age = nullptr;
  const Column* width = nullptr;
  const Column* rate = nullptr;
  const Column* year = nullptr;
  const Column* year_end = nullptr;
};

bool repeats_an_age(const FileRows& rows, const Column& age) {
  std::set<std::pair<std::optional<bool>, std::string>> seen;
  return !std::ranges::all_of(
      rows, [&](const auto& row) { return seen.emplace(row.male, age.text(row.index)).second; });
}

void find_years(ColumnRoles& roles, const FileRows& rows, LifeColumns& columns) {
  const Role start{.name = "year_start", .headers = {"year_start", "start_year", "year_from"}};
  const Role year{.name = "year",
                  .headers = {"year", "time", "period", "year_id", "annee", "ano"},
                  .remedy = "call it year_start",
                  .often_several = true};
  if (roles.peek(start) != nullptr) {
    columns.year = roles.find(start);
    columns.year_end = roles.find({.name = "year_end", .headers = {"year_end", "end_year"}});
  } else if (repeats_an_age(rows, *columns.age)) {
    // With each age once, such a column only says when the rates were measured.
    columns.year = roles.find(year);
  }
}

const Column& need_rates(PopulationFile& file) {
  Role role{.name = "mx",
            .headers = {"mx", "nMx", "Central death rate m(x,n)", "central_death_rate",
                        "death_rate", "mortality_rate", "mortality", "rate", "taux de mortalite",
                        "taxa de mortalidade", "tasa de mortalidad"}};
  const Column* deaths = file.roles().peek({.name = "deaths", .scaled = true});
  if (deaths != nullptr && Header(deaths->name).scale < 1) role.headers.emplace_back("deaths");
  return file.need_scaled(role);
}

double width_in(const PopulationFile& file, const LifeColumns& columns, std::size_t row,
                const Band& ages) {
  if (columns.width == nullptr) return std::isinf(ages.last) ? missing : ages.last + 1 - ages.first;
  constexpr std::string_view accepted = "years above 0, or -1 or nothing for an open band";
  const double width = file.number(*columns.width, row, accepted);
  if (width == -1) return missing;
  if (width <= 0) refuse_cell(file.table(), *columns.width, row, accepted);
  return width;
}

/// The rows in the columns and units that `LifeTable` takes.
Table plain_life_table(const PopulationFile& file, const LifeColumns& columns,
                       const FileRows& rows) {
  const Table& table = file.table();
  Table plain({"sex", "age_start", "age_width", "mx", "year_start", "year_end"});
  plain.source = table.source;
  const double scale = Header(columns.rate->name).scale;
  for (const PopulationFile::Row& each : rows) {
    const std::size_t row = each.index;
    const std::optional<Band> ages = band_in(*columns.age, row);
    if (!ages || ages->first < 0) {
      refuse_cell(table, *columns.age, row, "an age of 0 or more, or a band such as 15-19 or 85+");
    }
    const std::optional<Band> years = columns.year ? band_in(*columns.year, row) : Band{};
    if (!years) refuse_cell(table, *columns.year, row, "a year, or a period such as 2010-2015");
    const double end = columns.year_end ? file.number(*columns.year_end, row, "a year") : missing;
    const double rate = file.amount(*columns.rate, row, "deaths per person-year, 0 or more");
    for (const bool male : {false, true}) {
      if (each.male == !male) continue;
      plain.add_row({male ? "M" : "F", ages->first, width_in(file, columns, row, *ages),
                     rescaled(rate, scale), years->first, end});
      plain.lines.push_back(row < table.lines.size() ? table.lines[row] : row + 1);
    }
  }
  if (columns.year_end == nullptr) plain.columns.pop_back();
  if (columns.year == nullptr) plain.columns.pop_back();
  return plain;
}

/// No year of any country has a typical rate near these, and few have a thousandth of them.
void warn_of_high_rates(const ParameterReader& in, const Table& plain, const std::string& column,
                        double scale, const Population& population) {
  const double oldest = std::min(population.exit_age, std::max(population.entry_age + 1, 60.0));
  const double limit = oldest <= 60 ? 0.2 : 1;
  const std::vector<double>& ages = plain.numbers("age_start");
  const std::vector<double>& all_rates = plain.numbers("mx");
  double first = 0;  // of the band that holds the entry age
  for (const double age : ages) first = age <= population.entry_age ? std::max(first, age) : first;
  std::vector<double> rates;
  for (std::size_t row = 0; row < ages.size(); ++row) {
    if (ages[row] >= first && ages[row] < oldest) rates.push_back(all_rates[row]);
  }
  if (rates.empty()) return;
  std::ranges::sort(rates);
  const double typical = rates[(rates.size() - 1) / 2];
  // A scale above 1 is asked for, and says nothing of the file's unit.
  if (typical * std::min(scale, 1.0) <= limit) return;
  const bool is_far = typical > 50;
  in.warn(
      "life_table",
      fmt::format("has a column \"{0}\" that {1} {2}: its typical rate is {3:g}, and is read as "
                  "per person. If so, name it \"mx (per {2})\", or set "
                  "population.mortality_scale = {4}",
                  column, looks_multiplied, is_far ? "100,000" : "1,000", typical,
                  is_far ? "0.00001" : "0.001"));
}

void warn_of_unread_ends(const ParameterReader& in, const ColumnRoles& roles, double exit_age) {
  const Column* ends = roles.peek({.name = "age_end"});
  if (ends == nullptr || ends->numbers.empty() ||
      !std::ranges::all_of(ends->numbers, [&](double end) { return end + 1 < exit_age; })) {
    return;
  }
  in.warn("life_table",
          "has a column age_end, which is not read, so its last rate is used up to "
          "population.exit_age; add the older ages");
}

}  // namespace

LifeTable read_life_table(const ParameterReader& in, const std::string& path, double scale,
                          const Population& population) {
  if (path.starts_with("builtin:")) {
    return {read_table_with({}, path), population.entry_age, population.exit_age};
  }
  PopulationFile file(in, "life_table", path, true);
  return file.explained([&] {
    ColumnRoles& roles = file.roles();
    const Column* sex = file.find_sex(true);
    LifeColumns columns{sex, &need_ages(roles), find_widths(roles), &need_rates(file)};
    const FileRows rows = file.rows_by_sex(*columns.age);
    find_years(roles, rows, columns);
    std::vector<std::size_t> kept;
    kept.reserve(rows.size());
    for (const PopulationFile::Row& row : rows) kept.push_back(row.index);
    if (const auto apart = roles.rows_told_apart({sex, columns.age, columns.year}, kept)) {
      throw InputError("{}. A life table has one rate for each; keep the rows of one population",
                       *apart);
    }
    if (!rows.front().male) {
      file.doubt(file.table().source +
                 ": its rates are of both sexes together, so men and women get the same; give rows "
                 "for each");
    }
    const Table plain = plain_life_table(file, columns, rows);
    LifeTable found(plain, population.entry_age, population.exit_age);
    if (columns.width == nullptr) warn_of_unread_ends(in, roles, population.exit_age);
    warn_of_high_rates(in, plain, columns.rate->name, scale, population);
    file.report();
    return found;
  });
}

void refuse_doubtful_death_rates(const ParameterReader& in) {
  for (const Notice& notice : in.notices()) {
    if (notice.message.find(looks_multiplied) == std::string::npos) continue;
    throw InputError("{}", notice.message);
  }
}

}  // namespace epitie
