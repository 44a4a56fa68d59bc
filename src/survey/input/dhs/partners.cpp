#include "survey/input/dhs/partners.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"

namespace epitie::survey::dhs {
namespace {

/// The questions about one of the last three partners.
struct PartnerVariables {
  const char* last_sex;
  const char* first_sex;
  const char* relation;
  const char* age;
  const char* condom;
  const char* acts;
};

constexpr std::array<PartnerVariables, 3> partner_variables{
    {{"v527", "v852a", "v767a", "v834a", "v761", "v853a"},
     {"v832b", "v852b", "v767b", "v834b", "v761b", "v853b"},
     {"v832c", "v852c", "v767c", "v834c", "v761c", "v853c"}}};

class PartnerReader {
 public:
  PartnerReader(const Recode& recode, Interviews& survey)
      : recode_(recode), survey_(survey), asked_(asked_of_partners(recode, survey)) {}

  std::vector<std::string> read(std::size_t first) {
    const bool any_question = has_last_sex_ || recode_.has("v767a") || recode_.has("v766b");
    if (!any_question) std::ranges::fill(asked_, 0);
    find_coverage();
    for (std::size_t i = 0; i < asked_.size(); ++i) {
      survey_.respondents[first + i].asked = asked_[i];
      if (asked_[i] > 0) read_respondent(first + i, recode_.rows()[i]);
    }
    if (any_question) {
      note_missing_dates();
      note_missing_details();
    } else {
      assume("There is nothing on partners for {}: {} are absent or empty.", recode_.who(),
             recode_.names("v527 v766b v767a v852a", false));
    }
    return roles();
  }

 private:
  template <typename... Args>
  void assume(fmt::format_string<Args...> format, Args&&... args) {
    survey_.assumptions.push_back(fmt::format(format, std::forward<Args>(args)...));
  }

  /// Whether there were more partners than `rank`. Only those who list three are asked how many,
  /// so "don't know" means several, as in DHS's own indicator.
  bool has_partner(std::size_t rank, std::size_t row) const {
    const PartnerVariables& names = partner_variables[rank];
    return !std::isnan(recode_.code(names.relation, row)) ||
           CodedTime(recode_.code(names.last_sex, row)).least < 1 ||
           recode_.answer("v766b", row) > static_cast<double>(rank) ||
           recode_.code("v766b", row) == 98;
  }

  /// Whether a question is blank for over a quarter of those with that many partners.
  bool lacks(const char* variable, std::size_t rank) const {
    double due = 0;
    double blank = 0;
    for (std::size_t i = 0; i < asked_.size(); ++i) {
      const std::size_t row = recode_.rows()[i];
      if (asked_[i] == 0 || !has_partner(rank, row)) continue;
      ++due;
      blank += std::isnan(recode_.code(variable, row)) ? 1 : 0;
    }
    return due == 0 ? !counts_partners_ && !recode_.has(variable) : blank > due / 4;
  }

  void find_coverage() {
    if (recode_.has("v527") && lacks("v527", 0)) has_last_sex_ = false;
    if (!recode_.has("v852a")) undated_.push_back(recode_.name("v852a"));
    for (const char* variable : {"v852b", "v832b"}) {
      if (lacks(variable, 1)) undated_.push_back(recode_.name(variable));
    }
    if (!has_last_sex_) undated_.push_back(recode_.name("v527"));
    own_ = {.dates = undated_.empty(), .indicator = !lacks("v854a", 1), .last_sex = has_last_sex_};
    Coverage& all = survey_.coverage[recode_.male() ? 1 : 0];
    all = {all.dates && own_.dates, all.indicator && own_.indicator, all.last_sex && own_.last_sex};
  }

  void read_respondent(std::size_t index, std::size_t row) {
    Respondent& person = survey_.respondents[index];
    person.concurrent = recode_.answer("v854a", row);
    double spouses = 0;
    for (int rank = 0; rank < 3; ++rank) spouses += read_partner(index, rank, spouses, row) ? 1 : 0;

    PartnerSummary& summary = person.partners;
    const CodedTime last(last_sex_code(recode_, row));
    summary.in_year = recode_.answer("v766b", row);
    if (counts_partners_) summary.several = has_partner(1, row) && !(last.least >= 1) ? 1 : 0;
    if (has_overlaps_) summary.overlapped = recode_.answer("v854b", row) == 1 ? 1 : 0;
    if (has_last_sex_) summary.recent = last.middle() < 0.25 ? 1 : 0;
    if (recode_.has("v767a")) summary.spouses = spouses;
    if (counts_spouses_) summary.two_spouses = spouses >= 2 ? 1 : 0;
    const bool in_union = recode_.has("v502") ? recode_.code("v502", row) == 1 : spouses > 0;
    if (in_union && recode_.code("v503", row) == 1 && years_since_union(row) >= 0) {
      summary.union_age = years_since_union(row);
    }
  }

  double years_since_union(std::size_t row) const {
    return (recode_.answer("v008", row) - recode_.answer("v509", row)) / 12;
  }

  /// Says whether that partner is a spouse.
  bool read_partner(std::size_t index, int rank, double spouses_before, std::size_t row) {
    const PartnerVariables& names = partner_variables[rank];
    const CodedTime last(rank == 0 ? last_sex_code(recode_, row)
                                   : recode_.code(names.last_sex, row));
    const CodedTime first(recode_.code(names.first_sex, row));
    const double relation = recode_.code(names.relation, row);
    if (std::isnan(relation) && !(last.least < 1)) return false;
    const bool spouse = relation == 1 || relation == 7;
    const bool aged_as_spouse = !recode_.has("v834a") && spouse && spouses_before == 0;
    const double age = recode_.answer(aged_as_spouse ? spouses_age_ : names.age, row);
    Partnership tie{.origin = {&recode_.file().table(), row},
                    .respondent = index,
                    .start = first.middle(),
                    .last_sex = last.middle(),
                    .partner_older_by = age - survey_.respondents[index].age,
                    .condom = recode_.answer(names.condom, row),
                    .acts = recode_.answer(names.acts, row),
                    .spouse = spouse,
                    .rank = rank};
    // The middles of coarse answers can cross although the answers agree.
    if (tie.start < tie.last_sex && first.least + first.unit > last.least) tie.start = tie.last_sex;
    // Where no start was asked, those that could be inferred would be of the longest ties only.
    tie.start_inferred = std::isnan(tie.start) && recode_.has("v852a");
    if (tie.start_inferred) infer_start(tie, row);
    survey_.partnerships.push_back(tie);
    return spouse;
  }

  /// The question is skipped for some spouses, whose start follows from other answers.
  void infer_start(Partnership& tie, std::size_t row) {
    const double first_sex = recode_.code("v531", row);
    const double since_first_sex = survey_.respondents[tie.respondent].age - first_sex;
    if (tie.spouse && recode_.code("v503", row) == 1 && years_since_union(row) >= tie.last_sex) {
      tie.start = years_since_union(row);
      survey_.record(tie, "repaired", "no start: the date of the only union is used");
    } else if (recode_.code("v836", row) == 1 && first_sex > 0 && first_sex < 60 &&
               since_first_sex >= 1) {
      tie.start = since_first_sex;
      survey_.record(tie, "repaired", "no start: age at first sex is used, for an only partner");
    }
  }

  void note_missing_dates() {
    if (own_.dates) {
      if (!counts_partners_ || !(lacks("v832c", 2) || lacks("v852c", 2))) return;
      assume(
          "Third partners lack dates ({}, {}) for {}, so the degree and concurrency rest on the "
          "last two, and may be slightly off.",
          recode_.name("v832c"), recode_.name("v852c"), recode_.who());
      return;
    }
    std::string outcome;
    if (!own_.indicator) {
      outcome = fmt::format(
          "Nor is there DHS's own indicator, {}, so their concurrency and mean degree are left out",
          recode_.name("v854a"));
    } else {
      outcome = recode_.has("v854a")
                    ? fmt::format("Concurrency is DHS's own indicator, {}", recode_.name("v854a"))
                    : "Nobody had two partners in the year, so concurrency is 0";
      outcome += own_.last_sex ? ", and the degree is 2 for those who have it and 1 for others who "
                                 "had sex in the last three months"
                               : ", and their mean degree is left out";
    }
    assume(
        "Partnerships cannot be dated for {}: {} {} absent or empty, wholly or in large part. "
        "{}. What is said of their ties concerns the most recent partner{}, and {}. {}",
        recode_.who(), join(undated_), undated_.size() == 1 ? "is" : "are", outcome,
        own_.last_sex ? " if there was sex in the last three months" : "",
        own_.indicator ? "the second if concurrent" : "other spouses",
        recode_.has("v852a") ? "The duration is the mean age of those that have a start."
                             : "They give no duration of ties.");
  }

  void note_missing_details() {
    const bool from_spouses = !recode_.has("v834a") && recode_.has(spouses_age_);
    if (from_spouses) {
      assume(
          "{} is absent or empty, so the age gap of {} is that to a spouse or live-in partner "
          "({}). Other partners tend to be closer in age.",
          recode_.name("v834a"), recode_.who(), recode_.name(spouses_age_));
    }
    std::vector<std::string> none;
    std::vector<std::string> later;
    const auto check = [&](const char* what, const char* PartnerVariables::*question) {
      const char* latest = partner_variables[0].*question;
      if (!recode_.has(latest)) {
        none.push_back(fmt::format("{} ({})", what, recode_.name(latest)));
        return;
      }
      for (const std::size_t rank : {1, 2}) {
        const char* variable = partner_variables[rank].*question;
        if (recode_.has(partner_variables[rank].relation) && !recode_.has(variable)) {
          later.push_back(recode_.name(variable));
        }
      }
    };
    if (!from_spouses) check("age", &PartnerVariables::age);
    check("condom use", &PartnerVariables::condom);
    check("number of acts", &PartnerVariables::acts);
    if (!none.empty()) {
      assume(
          "For the most recent partner of {}, these are absent or empty: {}. Any estimate of "
          "them rests on other reports.",
          recode_.who(), join(none));
    }
    if (!later.empty()) {
      assume(
          "For earlier partners of {}, these are absent or empty: {}. More recent partners "
          "stand for them.",
          recode_.who(), join(later));
    }
  }

  std::vector<std::string> roles() const {
    std::vector<std::string> taken;
    const auto add = [&](const std::string& variables, const char* role) {
      const std::string names = recode_.names(variables, true);
      if (!names.empty()) taken.push_back(fmt::format("{} as {}", names, role));
    };
    add(recode_.has("v527") ? "v527 v832b v832c" : "v528 v529 v832b v832c", "last sex");
    add("v852a v852b v852c", "first sex");
    add("v767a v767b v767c", "relationship");
    add(recode_.has("v834a") ? "v834a v834b v834c" : spouses_age_, "partner's age");
    add("v761 v761b v761c", "condom use");
    add("v853a v853b v853c", "acts");
    add("v766b", "partners in the year");
    add("v854a v854b", "concurrency");
    add("v509", "first union");
    return taken;
  }

  const Recode& recode_;
  Interviews& survey_;
  std::vector<double> asked_;
  bool has_last_sex_ = recode_.has("v527") || recode_.has("v529");
  /// So that a blank question about a second partner can be told from there being none.
  bool counts_partners_ = recode_.has("v766b") || recode_.has("v767b") || recode_.has("v832b");
  bool has_overlaps_ = recode_.has("v854b") && !lacks("v854b", 1);
  bool counts_spouses_ = recode_.has("v767a") && !lacks("v767b", 1);
  const char* spouses_age_ = recode_.male() && recode_.has("v034b_1") ? "v034b_1" : "v730";
  Coverage own_;
  std::vector<std::string> undated_;  ///< the variables that are to blame
};

}  // namespace

double last_sex_code(const Recode& recode, std::size_t row) {
  if (recode.has("v527")) return recode.code("v527", row);
  const double days = recode.code("v528", row);
  const double months = recode.code("v529", row);
  if (days >= 0 && days <= 30) return 100 + days;
  if (months >= 0 && months < 12) return 300 + months;
  return months < 995 ? 400 + std::floor(months / 12) : months;
}

std::vector<std::string> read_partners(const Recode& recode, std::size_t first,
                                       Interviews& survey) {
  return PartnerReader(recode, survey).read(first);
}

}  // namespace epitie::survey::dhs
