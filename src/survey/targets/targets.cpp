#include "survey/targets/targets.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "survey/input/columns.hpp"
#include "survey/targets/estimates.hpp"

namespace epitie::survey {
namespace {

SurveyDesign respondent_design(const std::vector<Respondent>& respondents) {
  Column strata{.is_text = true};
  Column clusters{.is_text = true};
  for (const Respondent& person : respondents) {
    strata.texts.push_back(person.stratum);
    clusters.texts.push_back(person.cluster);
  }
  return design_of(Levels(strata).of_row, Levels(clusters).of_row);
}

Table target_table(const Estimates& found, const SurveyDesign& design) {
  Table table({"statistic", "estimate", "se"});
  const auto add = [&](const std::string& name, const Linearised& statistic) {
    if (std::isnan(statistic.value)) return;
    table.add_row({name, statistic.value, design.standard_error(statistic)});
  };
  const auto add_by_sex = [&](const std::string& name, const BySex& statistics) {
    for (const std::size_t sex : {1, 0}) add(name + "_" + sex_names[sex], statistics[sex]);
  };
  add("mean_degree", found.mean_degree);
  add_by_sex("mean_degree", found.reported_degree);
  add_by_sex("concurrency", found.concurrency);
  add("age_gap", found.age_gap);
  add("age_gap_spread", found.age_gap_spread);
  add("duration_days", days_per_year * found.duration);
  add("duration_days_from_starts", days_per_year * found.duration_from_starts);
  add("duration_days_from_ends", days_per_year * found.duration_from_ends);
  add("duration_days_from_ages", days_per_year * found.duration_from_ages);
  add("condom_use", found.condom_use);
  add("acts_per_year", found.acts_per_year);
  add("hiv_prevalence", found.prevalence);
  add_by_sex("hiv_prevalence", found.prevalence_by_sex);
  add("male_share", found.male_share);
  add("entry_rate", found.entry_rate);
  add_by_sex("partners_last_year", found.partners_last_year);
  add_by_sex("multiple_partners", found.multiple_partners);
  add_by_sex("overlapping_partners", found.cumulative_concurrency);
  add_by_sex("multiple_spouses", found.multiple_spouses);
  add_by_sex("recent_sex", found.recent_sex);
  add("first_union_days", days_per_year * found.union_duration);
  for (const std::size_t sex : {1, 0}) {
    for (const auto& [ages, share] : found.age_bands) {
      add(fmt::format("age_share_{}_{}_{}", sex_names[sex], ages.youngest, ages.oldest),
          share[sex]);
    }
  }
  return table;
}

Table count_changes(const Table& changes) {
  std::map<std::pair<std::string, std::string>, double> counts;
  const Column& actions = changes.column("action");
  const Column& reasons = changes.column("reason");
  for (std::size_t row = 0; row < changes.rows(); ++row)
    ++counts[{actions.text(row), reasons.text(row)}];
  Table table({"action", "rows", "reason"});
  for (const auto& [kind, count] : counts) table.add_row({kind.first, count, kind.second});
  return table;
}

void warn_of_dropped_rows(const Table& counts, Results& results) {
  std::vector<std::string> kinds;
  for (std::size_t row = 0; row < counts.rows(); ++row) {
    if (counts.column("action").text(row) != "dropped") continue;
    kinds.push_back(
        fmt::format("{} ({})", counts.column("reason").text(row), counts.numbers("rows")[row]));
  }
  if (kinds.empty()) return;
  results.warnings.push_back(
      fmt::format("Left out, and listed in changes.csv: {}.", join(kinds, "; ")));
}

/// Signs that one constant duration, or the partners listed, describe the survey poorly.
void note_doubts(Interviews& survey, const Estimates& found) {
  // A sex with no dates has had its own explanation.
  const auto has_dates = [&](std::size_t i) {
    return survey.coverage[survey.respondents[i].sex()].dates;
  };
  double dated = 0;
  for (const Partnership& tie : survey.partnerships) {
    if (has_dates(tie.respondent) && tie.active && !std::isnan(tie.start)) ++dated;
  }
  double ties = 0;
  for (std::size_t i = 0; i < survey.degree.size(); ++i)
    ties += has_dates(i) ? survey.degree[i] : 0;
  if (dated < 0.95 * ties) {
    survey.assumptions.push_back(fmt::format(
        "{:.0f}% of active ties have no start date. They are assumed to last as long as the rest; "
        "if they are mostly marriages, the duration is too short.",
        100 * (1 - dated / ties)));
  }
  if (found.duration_from_ages.value > 1.5 * found.duration.value) {
    survey.assumptions.push_back(fmt::format(
        "All ties are given one mean duration, {:.0f} days, which keeps the rate of new partners. "
        "Yet active ties are {:.0f} days old on average, so short and long ones are mixed; "
        "consider a layer for each.",
        days_per_year * found.duration.value, days_per_year * found.duration_from_ages.value));
  }
  if (survey.asks_ongoing && !(found.duration_from_starts.value > 0)) {
    survey.assumptions.emplace_back(
        "Too few partnerships began in the recall window to give the duration, so it is the mean "
        "age of those that go on.");
  }
  if (!survey.asks_ongoing && ties > 0) {
    survey.assumptions.emplace_back(
        "The survey does not ask whether a partnership goes on. Ties are those active six months "
        "before the interview, and the duration is their mean age then. This gives little weight "
        "to short partnerships, so the scenario has fewer new partners than were reported.");
  }
}

/// The ages asked for may reach past those at which a sex was interviewed.
void note_empty_ages(Interviews& survey, const Estimates& found) {
  for (const std::size_t sex : {0, 1}) {
    std::vector<std::string> empty;
    for (const auto& [ages, share] : found.age_bands) {
      if (share[sex].value == 0) empty.push_back(fmt::format("{}-{}", ages.youngest, ages.oldest));
    }
    if (empty.empty()) continue;
    survey.assumptions.push_back(fmt::format(
        "No {} aged {} were interviewed. The scenario starts with none, and takes the reports at "
        "other ages to hold for them.",
        sex == 1 ? "men" : "women", join(empty)));
  }
}

Results conclude(Interviews survey, const TargetOptions& options) {
  clean(survey, options);
  const Estimates found = estimate(survey, options);
  note_doubts(survey, found);
  if (options.ages) note_empty_ages(survey, found);
  const SurveyDesign design = respondent_design(survey.respondents);
  Results results{.kind = "survey targets", .title = "Network targets"};
  const std::string scenario = options.scenario ? scenario_text(found, survey, options) : "";
  if (!scenario.empty()) results.files["scenario.toml"] = scenario;
  results.tables["targets"] = target_table(found, design);
  results.tables["change_counts"] = count_changes(survey.changes);
  results.tables["changes"] = std::move(survey.changes);
  results.facts["print"] = "targets,change_counts";
  for (const std::string& line : survey.readings) note_columns(results, line);
  results.warnings = survey.assumptions;
  warn_of_dropped_rows(results.tables.at("change_counts"), results);
  warn_of_lonely_strata(design, results);
  return results;
}

}  // namespace

AgeRange parse_age_range(const std::string& text) {
  std::vector<int> ends;
  for (const std::string& part : split(text, '-')) {
    const double age = parse_number(part).value_or(-1);
    ends.push_back(age >= 0 && age < 120 && age == std::floor(age) ? static_cast<int>(age) : -1);
  }
  if (ends.size() == 2 && ends[0] >= 0 && ends[0] < ends[1]) return {ends[0], ends[1]};
  throw InputError("the ages \"{}\" should be a range of whole years, such as 15-49", text);
}

Results targets(const Table& respondents, const Table& partnerships, const TargetOptions& options) {
  return conclude(tidy_interviews(respondents, partnerships, options), options);
}

Results dhs_targets(const std::vector<Table>& recodes, const TargetOptions& options) {
  if (!options.columns.empty() || options.male || options.recall != Duration{1}) {
    throw InputError(
        "DHS recodes fix their columns, sexes and recall window; leave those options out");
  }
  return conclude(dhs_interviews(recodes), options);
}

}  // namespace epitie::survey
