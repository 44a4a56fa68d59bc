#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "survey/input/columns.hpp"
#include "survey/input/interviews.hpp"

namespace epitie::survey {
namespace {

using Names = std::vector<std::string>;
using Values = std::vector<double>;

/// Such as start_days_ago and start_date.
Names time_names(const Names& stems) {
  Names names;
  for (const char* ending : {"_days_ago", "_months_ago", "_years_ago", "_cmc", "_date"}) {
    for (const std::string& stem : stems) names.push_back(stem + ending);
  }
  return names;
}
Names start_names() { return time_names({"start", "first_sex"}); }
Names last_sex_names() { return time_names({"last_sex", "end"}); }

Names standard_names() {
  Names names = split(
      "id sex male age weight stratum strata psu cluster hiv hiv_weight current_partners "
      "concurrent_point interview_date interview_cmc ongoing partner_age partner_age_at_start "
      "ego_age_at_start condom acts acts_per_month",
      ' ');
  for (const Names& times : {start_names(), last_sex_names()}) {
    names.insert(names.end(), times.begin(), times.end());
  }
  return names;
}

/// Cleaning finds the ages and dates that are codes, and sets them aside.
constexpr auto cleaned_later = ColumnReader::Lookalikes::passed_over;

/// Optional columns, which are all `missing` when absent.
Values optional_numbers(const Roles& roles, const std::string& name, Range range,
                        ColumnReader::Lookalikes lookalikes = ColumnReader::Lookalikes::reported) {
  const std::optional<std::string> found = roles.find({name});
  return found ? roles.numbers(*found, range, lookalikes) : Values(roles.table().rows(), missing);
}
Values optional_answers(const Roles& roles, const std::string& name) {
  const std::optional<std::string> found = roles.find({name});
  return found ? roles.reader().answers(roles.table().column(*found))
               : Values(roles.table().rows(), missing);
}

/// For a column that only stands in for another, and so has no near miss of its own.
Values numbers_if_there(const Roles& roles, const std::string& name, Range range,
                        ColumnReader::Lookalikes lookalikes) {
  return roles.has({name}) ? optional_numbers(roles, name, range, lookalikes)
                           : Values(roles.table().rows(), missing);
}

/// Two columns of which one will do, so that `usual` has near misses only if both are absent.
std::pair<Values, Values> either(const Roles& roles, const std::string& other,
                                 const std::string& usual, Range range,
                                 ColumnReader::Lookalikes lookalikes) {
  const auto read_usual = roles.has({other}) ? numbers_if_there : optional_numbers;
  Values others = numbers_if_there(roles, other, range, lookalikes);
  return {std::move(others), read_usual(roles, usual, range, lookalikes)};
}

/// Use at last sex, or the share of acts.
Values condom_use(const Roles& roles) {
  const std::optional<std::string> found = roles.find({"condom"});
  if (!found) return Values(roles.table().rows(), missing);
  const Column& column = roles.table().column(*found);
  const auto is_share = [](double value) { return value > 0 && value < 1; };
  const auto is_code = [](double value) { return value == 2; };
  const bool answers =
      ColumnReader::holds_answers(column) || !ColumnReader::categories_of(column).empty() ||
      (Header(column.name).scale == 1 && std::ranges::any_of(column.numbers, is_code) &&
       std::ranges::none_of(column.numbers, is_share));
  return answers ? roles.reader().answers(column) : roles.numbers(*found, probability);
}

Values sexes_of(const Roles& roles, const TargetOptions& options, Interviews& survey) {
  if (options.male && roles.has({"sex", "male"})) {
    throw InputError("{} has a column \"{}\", so leave out --sex", roles.table().source,
                     roles.need({"sex", "male"}));
  }
  if (options.male) {
    const Role synonyms{.headers = {"gender", "sexe", "sexo"}};
    if (const Column* unused = roles.reader().peek(synonyms)) {
      roles.reader().warn(*unused, "is not used, because --sex gives everyone's sex");
    }
  } else if (const std::optional<std::string> sex = roles.find({"sex", "male"})) {
    return roles.males(*sex);
  } else {
    survey.assumptions.emplace_back(
        "There is no column \"sex\", so every respondent is taken to be a woman. Give --sex male, "
        "or --column sex=NAME, if that is wrong.");
  }
  return Values(roles.table().rows(), options.male == true ? 1 : 0);
}

/// Strata or clusters; null if there is no such column.
const Column* design_column(const Roles& roles, const Names& names) {
  const std::optional<std::string> found = roles.find(names);
  if (!found) return nullptr;
  roles.reader().check_names(roles.table().column(*found));
  return &roles.table().column(*found);
}

/// Ids are often numbered anew in each household or round.
std::optional<std::string> rows_of_one_id(const ColumnReader& reader, const Column& ids) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < ids.size(); ++row) {
    if (!ids.is_missing(row)) rows.push_back(row);
  }
  return rows.empty() ? std::nullopt : reader.rows_told_apart({&ids}, rows);
}

void read_respondents(const Roles& roles, const TargetOptions& options, Interviews& survey) {
  const Table& table = roles.table();
  const Column& ids = table.column(roles.need({"id"}));
  roles.reader().check_names(ids);
  const Values ages = roles.numbers(roles.need({"age"}), {0, 119}, cleaned_later);
  for (const Column* needed : {&ids, &table.column(roles.need({"age"}))}) {
    if (is_empty_column(*needed)) {
      throw InputError("{}: the column \"{}\" is empty in every row", name_of(table), needed->name);
    }
  }
  const Values males = sexes_of(roles, options, survey);
  const bool weighted = roles.find({"weight"}).has_value();
  const Values weights = weighted ? optional_numbers(roles, "weight", non_negative, cleaned_later)
                                  : Values(table.rows(), 1);
  const Column* strata = design_column(roles, {"stratum", "strata"});
  const Column* clusters = design_column(roles, {"psu", "cluster"});
  const Values hiv = optional_answers(roles, "hiv");
  const Values hiv_weights =
      roles.find({"hiv"}) && roles.find({"hiv_weight"})
          ? optional_numbers(roles, "hiv_weight", non_negative, cleaned_later)
          : weights;
  const Values current = optional_numbers(roles, "current_partners", {0, 30});
  const Values concurrent = optional_answers(roles, "concurrent_point");
  if (!weighted) {
    survey.assumptions.emplace_back("There is no column \"weight\", so respondents count equally.");
  }
  if (const std::optional<std::string> twins = rows_of_one_id(roles.reader(), ids)) {
    throw InputError("{}; give each respondent one row and an id of their own", *twins);
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (ids.is_missing(row)) {
      survey.record({&table, row}, "", "dropped", "respondent with no id");
      continue;
    }
    survey.add({{&table, row},
                ids.text(row),
                males[row],
                ages[row],
                weights[row],
                strata != nullptr ? strata->text(row) : "all",
                (clusters != nullptr ? *clusters : ids).text(row),
                hiv[row],
                hiv_weights[row],
                current[row],
                concurrent[row]});
  }
}

/// A column of times, turned into years before each respondent's interview.
class TimeColumn {
 public:
  TimeColumn(const Roles& ties, const Roles& people, const Names& names, DateOrder order) {
    const std::string column = ties.need(names);
    const std::string& name = ties.role_of(column);
    if (name.ends_with("_date")) {
      values_ = read_dates(ties.table(), column, order);
      interviews_ = read_dates(people.table(), people.need({"interview_date"}), order);
    } else {
      values_ = ties.numbers(
          column, {}, name.ends_with("_cmc") ? cleaned_later : ColumnReader::Lookalikes::reported);
    }
    if (name.ends_with("_cmc")) interviews_ = people.numbers(people.need({"interview_cmc"}), {});
    if (name.ends_with("_cmc") || name.ends_with("_months_ago")) per_year_ = 12;
    if (name.ends_with("_years_ago")) per_year_ = 1;
  }

  bool in_whole_years() const {
    return per_year_ == 1 &&
           std::ranges::none_of(values_, [](double x) { return x > std::floor(x); });
  }

  double years_ago(std::size_t row, const Respondent& person) const {
    if (interviews_.empty()) return values_[row] / per_year_;
    return (interviews_[person.origin.row] - values_[row]) / per_year_;
  }

 private:
  Values values_;
  Values interviews_;
  double per_year_ = days_per_year;
};

void read_partnerships(const Roles& roles, const Roles& people, DateOrder order,
                       Interviews& survey) {
  const Table& table = roles.table();
  const Column& ids = table.column(roles.need({"id"}));
  const TimeColumn starts(roles, people, start_names(), order);
  const TimeColumn last_sexes(roles, people, last_sex_names(), order);
  if (starts.in_whole_years()) {
    survey.assumptions.emplace_back(
        "Starts are whole numbers of years ago, and are taken as exact. If they are completed "
        "years, add 0.5 to each, or the duration is too short.");
  }
  const std::optional<std::string> state = roles.find({"ongoing"});
  const Values ongoing =
      state ? partnership_states(roles.reader(), table.column(*state), YesMeans::ongoing)
            : Values(table.rows(), missing);
  const Values own_ages_then = numbers_if_there(roles, "ego_age_at_start", {}, cleaned_later);
  const auto [ages_then, ages] =
      either(roles, "partner_age_at_start", "partner_age", {}, cleaned_later);
  const Values condoms = condom_use(roles);
  const auto [monthly, acts] =
      either(roles, "acts_per_month", "acts", non_negative, ColumnReader::Lookalikes::reported);
  survey.asks_ongoing =
      !std::all_of(ongoing.begin(), ongoing.end(), [](double x) { return std::isnan(x); });
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto found = survey.index_of_id.find(ids.text(row));
    if (found == survey.index_of_id.end()) {
      survey.record({&table, row}, ids.text(row), "dropped", "partnership of no known respondent");
      continue;
    }
    const Respondent& person = survey.respondents[found->second];
    const double start = starts.years_ago(row, person);
    const double own_age_then =
        std::isnan(own_ages_then[row]) ? person.age - start : own_ages_then[row];
    survey.partnerships.push_back(
        {{&table, row},
         found->second,
         start,
         last_sexes.years_ago(row, person),
         ongoing[row],
         std::isnan(ages[row]) ? ages_then[row] - own_age_then : ages[row] - person.age,
         condoms[row],
         acts[row],
         monthly[row]});
  }
  if (survey.partnerships.empty()) {
    throw InputError("no row of {} has an \"{}\" that is in {}; write the ids alike in both",
                     table.source, ids.name, people.table().source);
  }
}

}  // namespace

Interviews tidy_interviews(const Table& respondents, const Table& partnerships,
                           const TargetOptions& options) {
  check_column_names(options.columns, standard_names(), {&respondents, &partnerships});
  for (const Table* table : {&respondents, &partnerships}) {
    if (table->rows() == 0) throw InputError("{} has a header but no rows", name_of(*table));
  }
  const Roles people(respondents, options.columns);
  Interviews survey;
  read_respondents(people, options, survey);
  const Roles ties(partnerships, options.columns);
  read_partnerships(ties, people, options.dates, survey);
  for (const Roles* roles : {&people, &ties}) {
    survey.readings.push_back(roles->reader().reading());
    std::ranges::copy(roles->reader().warnings(), std::back_inserter(survey.assumptions));
  }
  return survey;
}

}  // namespace epitie::survey
