#include "survey/input/interviews.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "survey/input/stray_ages.hpp"

namespace epitie::survey {
namespace {

/// Why a respondent cannot count, or null.
const char* respondent_fault(const Respondent& person) {
  if (std::isnan(person.male)) return "no sex";
  if (std::isnan(person.age)) return "no age";
  if (!(person.weight > 0)) return "no weight";
  if (person.stratum.empty() || person.cluster.empty()) return "no stratum or cluster";
  return nullptr;
}

/// All ages, unless one sex's stop well short of the other's, as women's do in a DHS.
AgeRange shared_ages(const std::vector<Respondent>& respondents) {
  std::array<double, 2> low{infinity, infinity};
  std::array<double, 2> high{-infinity, -infinity};
  for (const Respondent& person : respondents) {
    if (person.weight == 0) continue;
    low[person.sex()] = std::min(low[person.sex()], std::floor(person.age));
    high[person.sex()] = std::max(high[person.sex()], std::floor(person.age));
  }
  std::sort(low.begin(), low.end());
  std::sort(high.begin(), high.end());
  const bool overlap = low[1] < high[0];
  return {static_cast<int>(overlap && low[1] - low[0] >= 3 ? low[1] : low[0]),
          static_cast<int>(overlap && high[1] - high[0] >= 5 ? high[0] : high[1])};
}

/// One stray age would stretch the scenario's ages up to it.
void check_stray_ages(Interviews& survey) {
  std::vector<double> ages;
  for (const Respondent& person : survey.respondents) {
    if (person.weight > 0) ages.push_back(person.age);
  }
  const StrayAges strays = stray_ages(std::move(ages));
  const auto describe = [&](const std::vector<double>& list, bool drop) {
    std::size_t count = 0;
    for (Respondent& person : survey.respondents) {
      if (person.weight == 0 || std::ranges::count(list, std::floor(person.age)) == 0) continue;
      ++count;
      if (!drop) continue;
      survey.record(person.origin, person.id, "dropped", "respondent with a code for an age");
      person.weight = 0;
    }
    std::vector<std::string> words;
    words.reserve(list.size());
    for (const double age : list) words.push_back(fmt::format("{}", age));
    return fmt::format("{} an age of {}, far from all the others",
                       count == 1 ? "1 respondent has" : fmt::format("{} respondents have", count),
                       join_some(words));
  };
  if (!strays.codes.empty()) {
    survey.assumptions.push_back(
        describe(strays.codes, true) +
        ". That is taken as a code for no answer, and they are left out; if it is a true age, give "
        "--ages with a range that includes it.");
  }
  if (!strays.others.empty()) {
    survey.assumptions.push_back(describe(strays.others, false) +
                                 ". That may stretch the ages of the scenario; correct it, or give "
                                 "--ages with the range that was sampled.");
  }
}

void clean_respondents(Interviews& survey, const TargetOptions& options) {
  const auto drop = [&](Respondent& person, const std::string& reason) {
    survey.record(person.origin, person.id, "dropped", "respondent with " + reason);
    person.weight = 0;
  };
  const auto check_some_left = [&](std::string_view who) {
    const auto counts = [](const Respondent& person) { return person.weight > 0; };
    if (std::count_if(survey.respondents.begin(), survey.respondents.end(), counts) < 2) {
      throw InputError("the survey needs at least two respondents {}", who);
    }
  };
  for (Respondent& person : survey.respondents) {
    if (const char* fault = respondent_fault(person)) drop(person, fault);
  }
  if (!options.ages) check_stray_ages(survey);
  check_some_left("with a sex, an age and a weight");
  survey.ages = options.ages ? *options.ages : shared_ages(survey.respondents);
  const std::string range = fmt::format("{}-{}", survey.ages.youngest, survey.ages.oldest);
  for (Respondent& person : survey.respondents) {
    if (person.weight == 0) continue;
    if (person.age < survey.ages.youngest || person.age >= survey.ages.oldest + 1) {
      drop(person, "an age outside " + range);
    } else {
      survey.has_sex[person.sex()] = true;
    }
  }
  check_some_left("aged " + range);
}

/// A survey lists only the latest few partners. For someone who filled the list, older ones may be
/// hidden, so their window reaches back only to the last that is listed.
void set_windows(Interviews& survey, Duration recall) {
  std::vector<std::size_t> listed(survey.respondents.size());
  std::vector<double> reach(listed.size());
  for (const Partnership& tie : survey.partnerships) {
    ++listed[tie.respondent];
    reach[tie.respondent] = std::fmax(reach[tie.respondent], tie.end());
  }
  const std::size_t most = *std::max_element(listed.begin(), listed.end());
  for (std::size_t i = 0; i < listed.size(); ++i) {
    survey.window.push_back(listed[i] == most ? std::min(reach[i], recall.years) : recall.years);
  }
}

void repair_partnership(Interviews& survey, Partnership& tie) {
  const Respondent& person = survey.respondents[tie.respondent];
  const auto repair = [&](double& field, double value, const char* reason) {
    field = value;
    survey.record(tie, "repaired", reason);
  };
  if (tie.last_sex < -1)
    repair(tie.last_sex, missing, "last sex years after the interview: unknown");
  if (tie.last_sex < 0) repair(tie.last_sex, 0, "last sex after the interview: moved to its day");
  if (tie.start < -1) repair(tie.start, missing, "start years after the interview: unknown");
  if (tie.start < 0) repair(tie.start, 0, "start after the interview: moved to its day");
  if (tie.start > person.age + 1) repair(tie.start, missing, "start before birth: unknown");
  if (const double age = person.age + tie.partner_older_by; age < 10 || age >= 97) {
    repair(tie.partner_older_by, missing, "partner's age under 10 or over 96: unknown");
  }
  if (survey.asks_ongoing && std::isnan(tie.ongoing) && !std::isnan(tie.last_sex)) {
    repair(tie.ongoing, tie.last_sex <= 1.0 / 12 ? 1 : 0,
           "not known to go on: taken to if there was sex in the last month");
  }
}

/// Why a partnership cannot be used, or null.
const char* partnership_fault(const Partnership& tie, Duration recall) {
  if (std::isnan(tie.end())) return "partnership with no date of last sex";
  if (tie.start < tie.end()) return "partnership that starts after it ends";
  if (tie.end() > recall.years) return "partnership that ended before the recall window";
  return nullptr;
}

/// With no dates to show it, the most recent partner is taken to go on after sex in the last three
/// months. So is the second of someone who is concurrent or, failing that indicator, any spouse.
bool goes_on_undated(const Partnership& tie, const Respondent& person, const Coverage& coverage) {
  const bool concurrent = coverage.indicator && person.concurrent == 1;
  if (tie.rank == 0) return concurrent || person.partners.recent != 0;
  return coverage.indicator ? concurrent && tie.rank == 1 : tie.spouse;
}

void clean_partnerships(Interviews& survey, Duration recall) {
  std::vector<Partnership> kept;
  for (Partnership tie : survey.partnerships) {
    const Respondent& person = survey.respondents[tie.respondent];
    if (person.weight == 0) continue;
    repair_partnership(survey, tie);
    if (const Coverage& coverage = survey.coverage[person.sex()]; !coverage.dates) {
      tie.active = goes_on_undated(tie, person, coverage);
      kept.push_back(tie);
      continue;
    }
    if (const char* fault = partnership_fault(tie, recall)) {
      survey.record(tie, "dropped", fault);
      continue;
    }
    // Half a day's margin puts "6 months" on one side, whether that was 182, 182.5 or 183 days.
    const double then = survey.reference_time() - 0.6 / days_per_year;
    tie.active =
        survey.asks_ongoing ? tie.ongoing == 1 : tie.last_sex < then && !(tie.start < then);
    kept.push_back(tie);
  }
  survey.partnerships = std::move(kept);
}

void count_degrees(Interviews& survey) {
  survey.degree.assign(survey.respondents.size(), 0);
  for (const Partnership& tie : survey.partnerships) survey.degree[tie.respondent] += tie.active;
  for (auto tie = survey.partnerships.rbegin(); tie != survey.partnerships.rend(); ++tie) {
    if (!survey.coverage[survey.respondents[tie->respondent].sex()].dates) continue;
    const bool undated = std::isnan(tie->start);
    const bool presumed = !survey.asks_ongoing && tie->active && (undated || tie->start_inferred);
    double& degree = survey.degree[tie->respondent];
    if (presumed && degree > 1 && survey.respondents[tie->respondent].concurrent == 0) {
      tie->active = false;
      --degree;
      survey.record(*tie, "repaired", "no start: not counted, as the survey finds no concurrency");
    } else if (undated) {
      survey.record(*tie, "repaired",
                    presumed ? "no start: counted as active, left out of the duration"
                             : "no start: left out of the duration");
    }
  }
  for (std::size_t i = 0; i < survey.degree.size(); ++i) {
    const Respondent& person = survey.respondents[i];
    if (survey.coverage[person.sex()].dates) continue;
    survey.degree[i] = person.concurrent == 1 ? 2 : (person.partners.recent == 1 ? 1 : 0);
  }
  for (std::size_t i = 0; i < survey.degree.size() && survey.asks_ongoing; ++i) {
    const Respondent& person = survey.respondents[i];
    if (person.weight == 0 || std::isnan(person.current_partners)) continue;
    if (person.current_partners == survey.degree[i]) continue;
    survey.record(person.origin, person.id, "repaired",
                  "current_partners differs from the ongoing rows: it gives the degree");
    survey.degree[i] = person.current_partners;
  }
}

}  // namespace

void Interviews::record(Origin origin, const std::string& id, const char* action,
                        std::string reason) {
  const std::vector<std::size_t>& lines = origin.table->lines;
  const std::size_t line = origin.row < lines.size() ? lines[origin.row] : origin.row + 1;
  // The table may be passed on, so it names none of this machine's folders.
  const std::filesystem::path file = origin.table->source;
  changes.add_row({(file.is_absolute() ? file.filename() : file).string(),
                   static_cast<double>(line), id, action, std::move(reason)});
}

void Interviews::record(const Partnership& tie, const char* action, std::string reason) {
  record(tie.origin, respondents[tie.respondent].id, action, std::move(reason));
}

void Interviews::add(Respondent respondent) {
  const auto [place, is_new] = index_of_id.try_emplace(respondent.id, respondents.size());
  if (!is_new) {
    const Origin first = respondents[place->second].origin;
    throw InputError("{}: respondent \"{}\" is also at {}; give each respondent one row",
                     respondent.origin.table->where(respondent.origin.row), respondent.id,
                     first.table->where(first.row));
  }
  respondents.push_back(std::move(respondent));
}

void clean(Interviews& interviews, const TargetOptions& options) {
  if (options.recall.years < std::max(interviews.reference_time(), 1 / days_per_year)) {
    throw InputError("the recall window is {:g} days, but must be at least {}",
                     options.recall.days(),
                     interviews.asks_ongoing ? "a day" : "six months with no column \"ongoing\"");
  }
  clean_respondents(interviews, options);
  set_windows(interviews, options.recall);
  clean_partnerships(interviews, options.recall);
  count_degrees(interviews);
}

}  // namespace epitie::survey
