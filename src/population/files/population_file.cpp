#include "population/files/population_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"
#include "io/scenario/named_table.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/labels.hpp"

namespace epitie {
namespace {

bool names_a_total(const std::string& cell) {
  constexpr std::array<std::string_view, 11> totals{"total",    "totals",  "grandtotal",   "sum",
                                                    "all",      "allages", "tous",         "todos",
                                                    "ensemble", "todas",   "todasasidades"};
  return std::ranges::count(totals, name_key(cell)) > 0;
}

/// Its age says so, or it has no age and another cell says so.
bool is_row_of_totals(const Table& table, const Column& age, std::size_t row) {
  if (!age.is_missing(row)) return age.is_text && names_a_total(age.texts[row]);
  return std::ranges::any_of(table.columns, [&](const Column& column) {
    return column.is_text && names_a_total(column.texts[row]);
  });
}

std::string rows_from(const Table& table, const std::vector<std::size_t>& rows) {
  const std::string place = table.where(rows.front()).substr(table.source.size() + 2);
  return rows.size() == 1 ? place : fmt::format("{} rows from {} on", rows.size(), place);
}

}  // namespace

PopulationFile::PopulationFile(ParameterReader in, std::string key, const std::string& path,
                               bool keep_totals, const std::vector<std::string>& codes)
    : in_(std::move(in)),
      key_(std::move(key)),
      table_(read_named_table(in_.table_reader(), path,
                              {.warnings = &doubts_, .keep_totals = keep_totals, .codes = codes})),
      roles_(table_, key_ == "people" ? "population.codes =" : "") {}

const Column* PopulationFile::find_sex(bool needed, const std::vector<std::string>& other_headers) {
  Role role{.name = "sex",
            .headers = {"sex", "gender", "sexe", "sexo", "genero", "sex_name", "sex_id"},
            .hints = {"male", "female", "men", "women"}};
  role.headers.insert(role.headers.begin() + 1, other_headers.begin(), other_headers.end());
  const Column* sex = roles_.peek(role);
  if (sex == nullptr) return needed ? &roles_.need(role) : roles_.find(role);
  // The UN's and IHME's files give each row's sex twice, as a word and as a code.
  if (name_key(sex->name) != "sexid") role.headers.pop_back();
  return sex_ = roles_.find(role);
}

const Column& PopulationFile::need_scaled(Role role) {
  role.scaled = true;
  const Column* column = roles_.peek(role);
  if (const double scale = column != nullptr ? Header(column->name).scale : 1; scale != 1) {
    role.name += fmt::format(" ({} by {:.0f})", scale < 1 ? "divided" : "multiplied",
                             std::max(scale, 1 / scale));
  }
  return roles_.need(role);
}

void PopulationFile::read_sexes(const Column& sexes, std::vector<Row>& rows) {
  const std::vector<double> males = roles_.sexes(sexes);
  for (Row& row : rows) {
    if (std::isnan(males[row.index])) refuse_cell(table_, sexes, row.index, "male or female");
    row.male = males[row.index] == 1;
  }
}

std::vector<PopulationFile::Row> PopulationFile::every_row() {
  std::vector<Row> rows(table_.rows());
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row].index = row;
  read_sexes(*sex_, rows);
  return rows;
}

std::vector<PopulationFile::Row> PopulationFile::rows_by_sex(const Column& age) {
  std::vector<Row> rows;
  std::vector<std::size_t> totals;
  std::vector<std::size_t> of_both;
  Column sexes = sex_ == nullptr ? Column() : *sex_;
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    if (is_row_of_totals(table_, age, row)) {
      totals.push_back(row);
    } else if (sex_ == nullptr || sex_named(label_of(*sex_, row)) == Sex::both) {
      of_both.push_back(row);
    } else {
      rows.push_back({row});
      continue;
    }
    if (sexes.is_text) sexes.texts[row].clear();
    if (!sexes.numbers.empty()) sexes.numbers[row] = missing;
  }
  if (sex_ != nullptr) read_sexes(sexes, rows);
  if (!totals.empty()) {
    doubt(fmt::format("{}: skipped the totals in {}", table_.source, rows_from(table_, totals)));
  }
  if (rows.empty()) {
    for (const std::size_t row : of_both) rows.push_back({row});
  } else if (!of_both.empty()) {
    // Nothing is lost, and the UN's files always have them.
    roles_.explain(*sex_, fmt::format("less the totals of both sexes, \"{}\"",
                                      label_of(*sex_, of_both.front())));
  }
  if (rows.empty()) throw InputError("{} has no rows", table_.source);
  return rows;
}

double PopulationFile::number(const Column& column, std::size_t row,
                              std::string_view accepted) const {
  if (!column.is_text) return column.numbers[row];
  // The column has text in some other row, which may be one that is left out.
  const std::string& cell = column.texts[row];
  if (tables::is_missing_number(cell)) return missing;
  const std::optional<double> with_point = tables::cell_number(cell, '.');
  const std::optional<double> with_comma = tables::cell_number(cell, ',');
  if (with_point && (!with_comma || with_comma == with_point)) return *with_point;
  if (with_comma && !with_point) return *with_comma;
  // A cell such as "1.200" is in doubt only because of that text, which is thus what to name.
  const auto word = std::ranges::find_if(column.texts, [](const std::string& other) {
    return !tables::is_missing_number(other) && !tables::looks_numeric(other);
  });
  const bool blames_other = with_point && word != column.texts.end();
  refuse_cell(table_, column, blames_other ? word - column.texts.begin() : row, accepted);
}

double PopulationFile::amount(const Column& column, std::size_t row,
                              std::string_view accepted) const {
  const double found = number(column, row, accepted);
  if (!(found >= 0)) refuse_cell(table_, column, row, accepted);
  return found;
}

void PopulationFile::report() const {
  in_.note_columns(roles_.reading());
  std::vector<std::string> all = doubts_;
  std::ranges::copy(roles_.warnings(), std::back_inserter(all));
  for (std::string_view message : all) {
    // The key's value names the file already.
    if (message.starts_with(table_.source) && message.size() > table_.source.size() + 2) {
      message.remove_prefix(table_.source.size() + 2);
    }
    in_.warn(key_, fmt::format("needs a look: {}", message));
  }
}

std::optional<Band> band_in(const Column& column, std::size_t row) {
  if (column.is_missing(row)) return std::nullopt;
  if (!column.is_text) return Band{column.numbers[row]};
  const std::string text = folded(column.texts[row]);
  if (const std::optional<double> number = parse_number(text)) return Band{*number};
  std::vector<double> numbers;
  constexpr std::string_view digits = "0123456789";
  for (std::size_t at = text.find_first_of(digits); at != std::string::npos;) {
    const std::size_t end = text.find_first_not_of(digits, at);
    numbers.push_back(parse_number(text.substr(at, end - at)).value_or(missing));
    at = text.find_first_of(digits, end);
  }
  const auto has = [&](std::initializer_list<const char*> parts) {
    return std::ranges::any_of(parts,
                               [&](const char* part) { return text.find(part) != text.npos; });
  };
  // Decimals, other units, and the dates into which a spreadsheet turns "1-4" and "5-9".
  if (has({".", ",", "/", "day", "week", "mo", "jan", "apr", "may", "sep", "oct"}) &&
      !has({"more"})) {
    return std::nullopt;
  }
  if (numbers.size() == 2 && numbers[0] <= numbers[1]) {
    return Band{numbers[0], numbers[1] - (text.ends_with(')') && text.starts_with('[') ? 1 : 0)};
  }
  if (numbers.size() != 1) return std::nullopt;
  if (has({"+", ">", "\u2265", "plus", "over", "older", "above", "more", "mais", "inf"})) {
    return Band{numbers[0], infinity};
  }
  if (has({"<", "under"})) return Band{0, numbers[0] - 1};
  return has({"-"}) ? std::nullopt : std::optional(Band{numbers[0]});
}

const Column& need_ages(ColumnRoles& roles) {
  const Role start{.name = "age_start",
                   .headers = {"age_start", "AgeGrpStart", "age_group_start", "start_age",
                               "age_from", "from_age", "age_min", "min_age", "age_lower"}};
  const Role band{
      .name = "age",
      .headers = {"age", "age_group", "AgeGrp", "age_band", "age_group_name", "age_name", "ages",
                  "groupe d'age", "idade", "faixa etaria", "edad", "x"}};
  return roles.need(roles.peek(start) == nullptr && roles.peek(band) != nullptr ? band : start);
}

const Column* find_widths(ColumnRoles& roles) {
  Role role{.name = "age_width", .headers = {"age_width", "AgeGrpSpan", "age_span"}};
  // These may also hold labels, and "n" is a width only in a demographer's table of x and n.
  Role vague{.name = "age_width", .headers = {"age_interval", "width"}};
  const Column* x = roles.table().find("x");
  if (x != nullptr && roles.is_used(*x)) vague.headers.emplace_back("n");
  const Column* other = roles.peek(role) == nullptr ? roles.peek(vague) : nullptr;
  return roles.find(other != nullptr && !other->is_text ? vague : role);
}

}  // namespace epitie
