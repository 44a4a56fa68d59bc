// Variables and codes are those of the DHS standard recode, phase 6 and later.

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "survey/input/interviews.hpp"

namespace epitie::survey {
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

/// A time coded as 1xx days, 2xx weeks, 3xx months or 4xx years ago, in completed units.
struct CodedTime {
  explicit CodedTime(double code) {
    constexpr double day = 1 / days_per_year;
    if (code >= 100 && code < 500 && std::fmod(code, 100) < 99) {
      unit = std::array{day, 7 * day, 1.0 / 12, 1.0}[static_cast<std::size_t>(code / 100) - 1];
      least = std::fmod(code, 100) * unit;
    }
    // "Days, number missing" and "within the last 4 weeks".
    if (code == 199 || code == 995) {
      least = 0;
      unit = code == 199 ? 7 * day : 28 * day;
    }
  }
  double middle() const { return least + unit / 2; }

  double least = missing;
  double unit = missing;
};

/// A women's or men's recode; the men's puts "m" before each name.
class Recode {
 public:
  explicit Recode(const Table& table) : table_(table), prefix_(table.find("mv012") ? "m" : "") {
    if (!prefix_.empty() && table.find("v012") != nullptr) {
      throw InputError("{} is a couples' recode; give the women's (IR) and men's (MR)",
                       table.source);
    }
    for (const char* name : {"v001", "v002", "v003", "v005", "v012", "v527", "v852a"}) {
      if (table.find(prefix_ + name) != nullptr) continue;
      throw InputError(
          "{} has no variable {}{}; give the women's (IR), men's (MR) or HIV (AR) recode of a DHS "
          "that asked when each partnership began, as most have since 2009",
          table.source, prefix_, name);
    }
    for (const std::string& name : dhs_columns()) {
      if (name.starts_with('v') && table.find(prefix_ + name) != nullptr) {
        columns_[name] = &table.numbers(prefix_ + name);
      }
    }
    if (table.find("aidsex") != nullptr) columns_["aidsex"] = &table.numbers("aidsex");
  }

  void read(Interviews& survey) const {
    // Where v023 is only "national", the strata are in v022.
    const char* strata = varies("v023") ? "v023" : "v022";
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const bool male = !prefix_.empty() || at("aidsex", row) == 1;
      survey.add({.origin = {&table_, row},
                  .id = fmt::format("{} {} {}", at("v001", row), at("v002", row), at("v003", row)),
                  .male = male ? 1.0 : 0.0,
                  .age = at("v012", row) >= 0 ? code_below(97, "v012", row) : missing,
                  .weight = at("v005", row) / 1e6,
                  .stratum = fmt::format("{}", at(strata, row)),
                  .cluster = fmt::format("{}", at(has_psu_ ? "v021" : "v001", row)),
                  .concurrent = at("v854a", row)});
      for (const PartnerVariables& partner : partner_variables) read_partner(partner, row, survey);
    }
  }

 private:
  double at(const char* name, std::size_t row) const {
    const auto found = columns_.find(name);
    return found == columns_.end() ? missing : (*found->second)[row];
  }
  /// Codes from `special` up mean inconsistent, unknown or missing.
  double code_below(double special, const char* name, std::size_t row) const {
    return at(name, row) < special ? at(name, row) : missing;
  }
  bool varies(const char* name) const {
    for (std::size_t row = 1; row < table_.rows(); ++row) {
      if (std::abs(at(name, row) - at(name, 0)) > 0) return true;
    }
    return false;
  }

  void read_partner(const PartnerVariables& names, std::size_t row, Interviews& survey) const {
    const CodedTime last(at(names.last_sex, row));
    const CodedTime first(at(names.first_sex, row));
    if (std::isnan(at(names.relation, row)) && !(last.least < 1)) return;
    Partnership tie{.origin = {&table_, row},
                    .respondent = survey.respondents.size() - 1,
                    .start = first.middle(),
                    .last_sex = last.middle(),
                    .partner_older_by = code_below(96, names.age, row) - at("v012", row),
                    .condom = code_below(2, names.condom, row),
                    .acts = code_below(96, names.acts, row)};
    // The middles of coarse answers can cross although the answers agree.
    if (tie.start < tie.last_sex && first.least + first.unit > last.least) tie.start = tie.last_sex;
    tie.start_inferred = std::isnan(tie.start);
    if (tie.start_inferred) infer_start(tie, at(names.relation, row), row, survey);
    survey.partnerships.push_back(tie);
  }

  /// The question is skipped for some spouses, whose start follows from other answers.
  void infer_start(Partnership& tie, double relation, std::size_t row, Interviews& survey) const {
    const bool spouse = relation == 1 || relation == 7;
    const double since_union = (at("v008", row) - at("v509", row)) / 12;
    const double since_first_sex = at("v012", row) - code_below(60, "v531", row);
    if (spouse && at("v503", row) == 1 && since_union >= tie.last_sex) {
      tie.start = since_union;
      survey.record(tie, "repaired", "no start: the date of the only union is used");
    } else if (at("v836", row) == 1 && at("v531", row) > 0 && since_first_sex >= 1) {
      tie.start = since_first_sex;
      survey.record(tie, "repaired", "no start: age at first sex is used, for an only partner");
    }
  }

  const Table& table_;
  std::string prefix_;
  std::unordered_map<std::string, const std::vector<double>*> columns_;
  bool has_psu_ = table_.find(prefix_ + "v021") != nullptr;
};

void join_hiv_results(const Table& results, Interviews& survey) {
  const std::vector<double>& cluster = results.numbers("hivclust");
  const std::vector<double>& household = results.numbers("hivnumb");
  const std::vector<double>& line = results.numbers("hivline");
  const std::vector<double>& result = results.numbers("hiv03");
  const std::vector<double>& weight = results.numbers("hiv05");
  for (std::size_t row = 0; row < results.rows(); ++row) {
    const std::string id = fmt::format("{} {} {}", cluster[row], household[row], line[row]);
    const auto found = survey.index_of_id.find(id);
    if (found == survey.index_of_id.end()) {
      survey.record({&results, row}, id, "dropped", "HIV test of someone with no interview");
    } else if (!(result[row] <= 3 && weight[row] > 0)) {
      survey.record({&results, row}, id, "dropped", "HIV test with no result or no weight");
    } else {
      survey.respondents[found->second].hiv = result[row] > 0 ? 1 : 0;
      survey.respondents[found->second].hiv_weight = weight[row] / 1e6;
    }
  }
}

}  // namespace

std::vector<std::string> dhs_columns() {
  std::vector<std::string> own =
      split("v001 v002 v003 v005 v008 v012 v021 v022 v023 v503 v509 v531 v836 v854a", ' ');
  for (const PartnerVariables& p : partner_variables) {
    own.insert(own.end(), {p.last_sex, p.first_sex, p.relation, p.age, p.condom, p.acts});
  }
  std::vector<std::string> names = split("aidsex hivclust hivnumb hivline hiv03 hiv05", ' ');
  for (const std::string& name : own) names.insert(names.end(), {name, "m" + name});
  return names;
}

Interviews dhs_interviews(const std::vector<Table>& recodes) {
  Interviews survey{.sexes_sampled_apart = true};
  const auto holds_tests = [](const Table& table) { return table.find("hiv03") != nullptr; };
  for (const Table& table : recodes) {
    if (!holds_tests(table)) Recode(table).read(survey);
  }
  if (survey.respondents.empty()) {
    throw InputError("there are no interviews; give a women's (IR) or men's (MR) recode");
  }
  for (const Table& table : recodes) {
    if (holds_tests(table)) join_hiv_results(table, survey);
  }
  const auto top_coded = std::count_if(survey.partnerships.begin(), survey.partnerships.end(),
                                       [](const Partnership& tie) { return tie.acts == 95; });
  if (top_coded > 0) {
    survey.assumptions.push_back(fmt::format(
        "{} partnerships had \"95 or more\" acts in the year. They count as 95, so the act rate is "
        "too low.",
        top_coded));
  }
  return survey;
}

}  // namespace epitie::survey
