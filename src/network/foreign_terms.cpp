#include "network/foreign_terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/text.hpp"
#include "population/varying_reader.hpp"

namespace epitie {
namespace {

struct ForeignTerms {
  std::string_view names;  ///< in lower case, with spaces between
  std::string_view answer;
};

/// Each answer is our key, and how its target differs from ergm's count.
constexpr auto renamed_terms = std::to_array<ForeignTerms>({
    {"edges", "`ties`, or `mean_degree` (2 x edges / people)"},
    {"meandeg density", "`mean_degree` (2 x edges / people)"},
    {"nodefactor b1factor b2factor",
     "`mean_degree` by group, such as mean_degree.\"risk=high\" (count / people in the group)"},
    {"nodematch match", "`same_group`, such as same_group.risk (count / edges)"},
    {"nodemix mix mm", "`mixing`, such as mixing.risk.low.high (count / edges)"},
    {"nodecov nodemain b1cov b2cov", "`covariate`, such as covariate.age (sum / (2 x edges))"},
    {"absdiff",
     "`absolute_difference`, such as absolute_difference.age or absolute_difference.sqrt_age "
     "(sum / edges)"},
    {"absdiffby", "`age_gap`, with its centre and spread (sum / edges)"},
    {"concurrent b1concurrent b2concurrent", "`concurrency` (count / people)"},
    {"degree deg degrange b1degree b2degree b1degrange b2degrange b1mindegree b2mindegree",
     "`degree`, such as degree.1, degree.2-3 or degree.\"4+\" (count / people)"},
    {"isolates", "`degree.0` (count / people)"},
    {"bd maxout", "`max_degree`"},
    {"blocks", "`permitted`, or `pairs` for the sexes"},
    {"diss dissolution persist mean.age", "`duration`, with its unit"},
});

constexpr auto lacking_terms = std::to_array<ForeignTerms>({
    {"triangle triangles tripercent ttriple ttriad ctriple ctriad localtriangle triadcensus "
     "balance transitive intransitive transitiveties cyclicalties simmelian simmelianties "
     "nearsimmelian opentriad esp dsp nsp desp ddsp dnsp gwesp gwdsp gwnsp dgwesp dgwdsp dgwnsp "
     "b1dsp b2dsp gwb1dsp gwb2dsp b1nodematch b2nodematch twopath m2star threepath threetrail "
     "cycle",
     "epitie has no terms on triangles or paths"},
    {"kstar altkstar gwdegree gwdeg b1star b2star gwb1degree gwb2degree degreepopularity "
     "concurrentties",
     "epitie has no terms on triangles or paths, stars included. Give the shares of people with "
     "each number of ties instead, with `degree` or `concurrency`"},
    {"degcor degcrossprod isolatededges b1twostar b2twostar b1starmix b2starmix",
     "epitie has no terms on triangles or paths, so none on the ties of someone's partners"},
    {"mutual asymmetric idegree odegree idegrange odegrange istar ostar gwidegree gwodegree "
     "nodeicov nodeocov nodeifactor nodeofactor sender receiver",
     "ties have no direction. For men and women apart, give a target by group"},
    {"edgecov dyadcov hamming sociality absdiffcat smalldiff",
     "epitie has no terms on single people, pairs or differences. Put people in groups, and use "
     "`mean_degree` by group or `mixing`"},
    {"absdiff2", "a difference counts only by its size, as in `absolute_difference`"},
    {"edge.ages edgeages edges.ageinterval edgecov.ages edgecov.mean.age degree.mean.age "
     "degrange.mean.age nodefactor.mean.age nodemix.mean.age",
     "epitie has no terms on the ages of ties. Give `duration`, which may differ by group"},
    {"form formation cross change offset",
     "a layer has no formula. Write each term as a key of its own, with a target or "
     "{ coefficient = ... }"},
});

std::map<std::string, std::string> answers_by_term() {
  std::map<std::string, std::string> answers;
  const auto add = [&](const ForeignTerms& terms, std::string_view verdict) {
    for (const std::string& name : split(terms.names, ' '))
      answers[name] = fmt::format("{} {}", verdict, terms.answer);
  };
  for (const ForeignTerms& terms : renamed_terms) add(terms, "is statnet's name; epitie's key is");
  for (const ForeignTerms& terms : lacking_terms) add(terms, "is unsupported:");
  return answers;
}

}  // namespace

std::optional<std::string> explain_foreign_term(std::string_view name) {
  static const std::map<std::string, std::string> answers = answers_by_term();
  std::string term = lower(name);
  if (term.starts_with("offset(")) term.erase(0, term.find('(') + 1);
  // A statistic's name goes on with its term's arguments: nodematch.risk, kstar2, deg2to4.
  for (const std::size_t end :
       {term.find_first_of("()"), term.find('.'), term.find_first_of("0123456789", 3)}) {
    term.resize(std::min(end, term.size()));
    if (const auto found = answers.find(term); found != answers.end()) return found->second;
  }
  return std::nullopt;
}

void refuse_foreign_terms(const ParameterReader& in) {
  const Value scenario = in.scenario();
  const Value* layers = scenario.find(in.full_key(""));
  if (layers == nullptr || !layers->entries()) return;
  for (const auto& [layer, keys] : *layers->entries()) {
    if (!keys.entries()) continue;
    for (const auto& [name, value] : *keys.entries()) {
      if (name == "degree") continue;  // the one name that we share
      std::string key = toml_key(name);
      std::optional<std::string> answer = explain_foreign_term(name);
      // TOML reads the dot of tergm's mean.age or edge.ages as a table.
      if (!answer && value.entries() && !value.entries()->empty()) {
        key = subkey(key, value.entries()->front().first);
        answer = explain_foreign_term(key);
      }
      if (answer) in.section(layer).refuse(key, *answer);
    }
  }
}

}  // namespace epitie
