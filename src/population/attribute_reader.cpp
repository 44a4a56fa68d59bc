#include "population/attribute_reader.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/scenario/named_table.hpp"
#include "io/tables/meaning/codes.hpp"
#include "population/files/people_codes.hpp"

namespace epitie {
namespace {

/// A column of numbers with no more values than this serves as a category too.
constexpr std::size_t few_values = 20;

std::vector<Newcomer> read_sexes_and_ages(PopulationFile& file, Population& population) {
  const Table& table = file.table();
  file.find_sex(true, {"male"});
  const Column* age =
      file.roles().find({.name = "age", .headers = {"age", "age_years", "idade", "edad"}});
  population.rows_have_ages = age != nullptr;
  if (table.rows() < 2) throw InputError("{} should have at least 2 people", table.source);
  const std::vector<PopulationFile::Row> people = file.every_row();
  std::vector<Newcomer> rows(table.rows());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    rows[row].traits.levels = people[row].male == true ? 1 : 0;
    if (age == nullptr) continue;
    const double years = file.number(*age, row, "ages in years");
    if (!(years >= population.entry_age && years <= population.exit_age)) {
      throw InputError(
          "{}: {} is \"{}\", but should be from population.entry_age ({:g}) to "
          "population.exit_age ({:g})",
          table.where(row), age->name, age->text(row), population.entry_age, population.exit_age);
    }
    rows[row].traits.age = years;
  }
  return rows;
}

std::size_t add_category(const ParameterReader& in, Category category, Vocabulary& vocabulary) {
  // One place is kept for known HIV status.
  if (vocabulary.categories.size() + 1 == max_categories || category.levels.size() > max_levels) {
    in.refuse("", fmt::format("is past the limit of {} categories with {} levels each",
                              max_categories - 2, max_levels));
  }
  vocabulary.categories.push_back(std::move(category));
  return vocabulary.categories.size() - 1;
}

void read_column_attribute(const ParameterReader& in, const std::string& name, const Table& table,
                           const Column& column, std::vector<Newcomer>& rows,
                           Vocabulary& vocabulary) {
  std::set<std::string> distinct;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (column.is_missing(row)) {
      throw InputError("{}: \"{}\" is missing", table.where(row), column.name);
    }
    if (distinct.size() <= max_levels) distinct.insert(column.text(row));
  }
  if (!column.is_text) {
    const auto [lowest, highest] =
        std::minmax_element(column.numbers.begin(), column.numbers.end());
    vocabulary.numbers.push_back({name, static_cast<float>(*lowest), static_cast<float>(*highest)});
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].numbers.push_back(static_cast<float>(column.numbers[row]));
    }
    if (distinct.size() > few_values) return;
  }
  const std::size_t category =
      add_category(in, {name, {distinct.begin(), distinct.end()}}, vocabulary);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto level = std::distance(distinct.begin(), distinct.find(column.text(row)));
    rows[row].traits.levels = with_level(rows[row].traits.levels, category, level);
  }
}

/// Checks the sum for each group that a share names, at the start and wherever a schedule turns.
void check_shares_add_up(const ParameterReader& in, const DrawnAttribute& attribute,
                         VaryingValues values, const VaryingReader& varying, double entry_age) {
  std::vector<Traits> probes{{0, entry_age}, {1, entry_age}};
  std::vector<double> years{varying.start_year};
  for (const VaryingId share : attribute.shares) {
    for (const Varying::Part& part : values[share].parts) {
      probes.push_back({part.group.levels, std::max(part.group.age_from, entry_age)});
      years.insert(years.end(), part.schedule.years.begin(), part.schedule.years.end());
    }
  }
  for (const double year : years) {
    values.move_to(year);
    for (const Traits& probe : probes) {
      double total = 0;
      for (const VaryingId share : attribute.shares) total += values[share].of(probe);
      in.require(std::abs(total - 1) < 0.005, "shares",
                 fmt::format("should add up to 1, not {:.4g}", total));
    }
  }
}

/// Where groups meet, or past the end of an age band, shares can be off although each group's add
/// up.
void check_shares_between_groups(const ParameterReader& in, const DrawnAttribute& attribute,
                                 const VaryingValues& values, const Population& population) {
  constexpr std::size_t most_kinds = 4096;
  std::set<Levels> kinds{0, 1};
  std::set<double> ages{population.entry_age};
  for (const VaryingId share : attribute.shares) {
    for (const Varying::Part& part : values[share].parts) {
      for (const double age : {part.group.age_from, part.group.age_below}) {
        if (age > population.entry_age && age < population.exit_age) ages.insert(age);
      }
      if (kinds.size() > most_kinds) continue;
      for (const Levels kind : std::set(kinds)) {
        kinds.insert((kind & ~part.group.mask) | part.group.levels);
      }
    }
  }
  for (const Levels kind : kinds) {
    for (const double age : ages) {
      double total = 0;
      for (const VaryingId share : attribute.shares) total += values[share].of({kind, age});
      if (std::abs(total - 1) < 0.005) continue;
      return in.warn("shares", fmt::format("add up to {:.4g} for some {} aged {:g}, and are scaled "
                                           "to 1; make them add up in every group",
                                           total, (kind & 1) != 0 ? "men" : "women", age));
    }
  }
}

void warn_of_unused_columns(const ParameterReader& in, const ColumnRoles& roles) {
  const std::string near_misses = join(roles.near_misses());
  std::vector<std::string> unused;
  for (const Column& column : roles.table().columns) {
    if (roles.is_used(column) || is_row_names(roles.table(), column)) continue;
    const std::vector<std::string> words = words_of(column.name);
    const std::string name = join(words, "");
    const bool names_people = name.empty() || name == "person" || name == "name" ||
                              words.back() == "id" || name == "caseid" || name == "personid";
    const std::string quoted = fmt::format("\"{}\"", shortened(column.name, 60));
    if (!names_people && near_misses.find(quoted) == std::string::npos) unused.push_back(quoted);
  }
  if (unused.empty()) return;
  in.warn("people", fmt::format("has columns that are not used, such as {}. Name each in "
                                "population.attributes.NAME.column, or remove it",
                                join_some(unused)));
}

void list_empty_groups(const DrawnAttribute& attribute, const VaryingValues& values,
                       Vocabulary& vocabulary) {
  for (std::size_t level = 0; level < attribute.shares.size(); ++level) {
    for (const std::size_t sex : {0, 1}) {
      const Group of_sex = Group::of_level(0, sex);
      std::vector<Group> taken;
      bool has_any = false;
      for (const Varying::Part& part : values[attribute.shares[level]].parts) {
        const bool is_zero =
            part.schedule.before == 0 &&
            std::ranges::count(part.schedule.values, 0) == std::ssize(part.schedule.values);
        has_any = has_any || (!is_zero && part.group.overlaps(of_sex) &&
                              vocabulary.has_someone(part.group.within(of_sex), taken));
        taken.push_back(part.group);
      }
      if (!has_any)
        vocabulary.empty_groups.push_back(
            of_sex.within(Group::of_level(attribute.category, level)));
    }
  }
}

void read_drawn_attribute(const ParameterReader& in, const std::string& name,
                          const VaryingReader& varying, Population& population,
                          std::vector<Newcomer>& rows) {
  const ParameterReader shares = in.section("shares");
  std::vector<std::string> levels = shares.names("level");
  std::sort(levels.begin(), levels.end());
  in.require(!levels.empty(), "", "needs `shares`, or a `column` of population.people");
  if (levels.empty()) return;
  DrawnAttribute attribute;
  for (const std::string& level : levels) {
    attribute.shares.push_back(varying.read(
        shares.section(level),
        {.range = probability, .help = "Share of people, and of entrants, at this level"}));
    if (const auto number = parse_number(level)) {
      attribute.level_numbers.push_back(static_cast<float>(*number));
    }
  }
  check_shares_add_up(in, attribute, varying.values, varying, population.entry_age);
  check_shares_between_groups(in, attribute, varying.values, population);
  if (attribute.level_numbers.size() == levels.size()) {
    const auto [lowest, highest] =
        std::minmax_element(attribute.level_numbers.begin(), attribute.level_numbers.end());
    attribute.number = population.vocabulary.numbers.size();
    population.vocabulary.numbers.push_back({name, *lowest, *highest});
    for (Newcomer& row : rows) row.numbers.push_back(0);
  }
  attribute.category = add_category(in, {name, levels}, population.vocabulary);
  list_empty_groups(attribute, varying.values, population.vocabulary);
  population.drawn.push_back(std::move(attribute));
}

}  // namespace

void read_attributes(const ParameterReader& in, const VaryingReader& varying,
                     Population& population) {
  const std::optional<std::string> path = in.optional_file(
      {.key = "people",
       .help = "A table with a row for each person: sex (or male, as 1 or 0), and optionally age "
               "and attributes. Entrants copy the attributes of a random row of their sex"});
  const std::vector<std::string> codes = read_people_codes(in);
  if (!path) in.ignore("codes", "there is no table in population.people");
  std::optional<PopulationFile> file;
  std::vector<Newcomer> rows;
  if (path) {
    file.emplace(in, "people", *path, false, codes);
    for (const std::string& unused : unused_codes(codes, {&file->table()})) file->doubt(unused);
    rows = file->explained([&] { return read_sexes_and_ages(*file, population); });
  }

  const ParameterReader attributes = in.section("attributes");
  std::vector<std::string> names = attributes.names("attribute");
  std::sort(names.begin(), names.end());
  for (const std::string& name : names) {
    const ParameterReader one = attributes.section(name);
    if (std::set<std::string>{"sex", "age", "age_group", "status"}.contains(name)) {
      one.refuse("", "has a name that is built in; choose another");
    }
    const std::optional<std::string> column = one.optional_text(
        {.key = "column", .help = "The column of population.people that holds this attribute"});
    if (column && !file) one.refuse("column", "needs a table in population.people");
    if (column) {
      const Column& cells = file->roles().need({.name = name}, *column);
      read_column_attribute(one, name, file->table(), attribute_cells(*file, cells, codes), rows,
                            population.vocabulary);
    } else {
      read_drawn_attribute(one, name, varying, population, rows);
    }
  }
  if (file) {
    file->report();
    warn_of_unused_columns(in, file->roles());
  }
  for (Newcomer& row : rows) population.rows[row.traits.male() ? 1 : 0].push_back(std::move(row));
}

}  // namespace epitie
