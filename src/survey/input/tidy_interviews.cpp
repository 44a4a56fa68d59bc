#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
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

/// Optional columns, which are all `missing` when absent.
Values optional_numbers(const Roles& roles, const std::string& name, Range range) {
  const std::optional<std::string> found = roles.find({name});
  return found ? numbers_in(roles.table(), *found, range) : Values(roles.table().rows(), missing);
}
Values optional_answers(const Roles& roles, const std::string& name) {
  const std::optional<std::string> found = roles.find({name});
  return found ? answers_in(roles.table(), *found) : Values(roles.table().rows(), missing);
}

Values sexes_of(const Roles& roles, const TargetOptions& options, Interviews& survey) {
  const std::optional<std::string> sex = roles.find({"sex"});
  const std::optional<std::string> male = roles.find({"male"});
  if ((sex || male) && options.male) {
    throw InputError("{} has a column \"{}\", so leave out --sex", roles.table().source,
                     sex ? *sex : *male);
  }
  if (sex) return males_in(roles.table(), *sex);
  if (male) return answers_in(roles.table(), *male);
  if (!options.male) {
    survey.assumptions.emplace_back(
        "There is no column \"sex\", so every respondent is taken to be a woman. Give --sex male, "
        "or --column sex=NAME, if that is wrong.");
  }
  return Values(roles.table().rows(), options.male == true ? 1 : 0);
}

void read_respondents(const Roles& roles, const TargetOptions& options, Interviews& survey) {
  const Table& table = roles.table();
  const Column& ids = table.column(roles.need({"id"}));
  const Values ages = numbers_in(table, roles.need({"age"}), {0, 119});
  const Values males = sexes_of(roles, options, survey);
  const Values weights = weights_in(table, roles.find({"weight"}).value_or(""));
  const Column* strata = table.find(roles.find({"stratum", "strata"}).value_or(""));
  const Column* clusters = table.find(roles.find({"psu", "cluster"}).value_or(""));
  const Values hiv = optional_answers(roles, "hiv");
  const Values hiv_weights =
      roles.find({"hiv_weight"}) ? optional_numbers(roles, "hiv_weight", non_negative) : weights;
  const Values current = optional_numbers(roles, "current_partners", {0, 30});
  const Values concurrent = optional_answers(roles, "concurrent_point");
  if (!roles.find({"weight"})) {
    survey.assumptions.emplace_back("There is no column \"weight\", so respondents count equally.");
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
    const std::string& name =
        *std::find_if(names.begin(), names.end(),
                      [&](const std::string& each) { return ties.find({each}) == column; });
    if (name.ends_with("_date")) {
      values_ = read_dates(ties.table(), column, order);
      interviews_ = read_dates(people.table(), people.need({"interview_date"}), order);
    } else {
      values_ = ties.table().numbers(column);
    }
    if (name.ends_with("_cmc"))
      interviews_ = people.table().numbers(people.need({"interview_cmc"}));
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
  const Values ongoing = optional_answers(roles, "ongoing");
  const Values ages = optional_numbers(roles, "partner_age", {});
  const Values ages_then = optional_numbers(roles, "partner_age_at_start", {});
  const Values own_ages_then = optional_numbers(roles, "ego_age_at_start", {});
  const Values condoms = roles.find({"condom"}) && !table.column(roles.need({"condom"})).is_text
                             ? optional_numbers(roles, "condom", probability)
                             : optional_answers(roles, "condom");
  const Values acts = optional_numbers(roles, "acts", non_negative);
  const Values monthly = optional_numbers(roles, "acts_per_month", non_negative);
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
  const Roles people(respondents, options.columns);
  Interviews survey;
  read_respondents(people, options, survey);
  read_partnerships({partnerships, options.columns}, people, options.dates, survey);
  return survey;
}

}  // namespace epitie::survey
