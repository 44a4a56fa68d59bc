#include "study/calibration/targets/subject.hpp"

#include <algorithm>

#include "core/outcome_names.hpp"
#include "core/text.hpp"
#include "io/tables/downloads/wording.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::study {
namespace {

bool is_an_age(const std::string& word) {
  return !word.empty() && word.size() <= 2 && word.find_first_not_of("0123456789") == word.npos;
}

/// The first band in a text, such as "15-49" of "adults aged 15 to 49 (%)"; empty if it has none.
std::string ages_mentioned(std::vector<std::string> words) {
  std::erase(words, "to");
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    if (is_an_age(words[i]) && is_an_age(words[i + 1]) &&
        std::stoi(words[i]) < std::stoi(words[i + 1])) {
      return words[i] + "-" + words[i + 1];
    }
  }
  return "";
}

}  // namespace

OutcomeGroup::OutcomeGroup(const std::string& outcome) {
  std::vector<std::string> words = split(outcome, '_');
  const std::size_t count = words.size();
  if (count > 2 && is_an_age(words[count - 2]) &&
      (is_an_age(words.back()) || words.back() == "plus")) {
    ages = words[count - 2] + (words.back() == "plus" ? "+" : "-" + words.back());
    words.resize(count - 2);
  }
  if (words.size() > 1 && (words.back() == "female" || words.back() == "male")) {
    sex = words.back();
    words.pop_back();
  }
  base = join(words, "_");
}

std::string OutcomeGroup::name() const {
  const std::string group(trim(sex + " " + ages));
  return group.empty() ? base : base + "_" + outcome_suffix(group);
}

std::vector<std::string> subject_doubts(const downloads::Series& series,
                                        const std::string& outcome) {
  const OutcomeGroup fitted(outcome);
  const downloads::Observation& first = series.observations.front();
  const std::string text(trim(series.about + " " + series.subgroup));
  const std::vector<std::string> words = words_of(text);
  const auto says = [&](std::string_view some) {
    return std::ranges::any_of(words,
                               [&](const std::string& word) { return is_among(word, some); });
  };
  const std::optional<Sex> sex = downloads::sex_mentioned(text);
  const bool of_other_sex = sex == (fitted.sex == "male" ? Sex::female : Sex::male);
  const bool of_both = !sex && says("adults total general both");
  const std::string ages = ages_mentioned(words);
  // DHS's totals are of ages 15 to 49, or nearly.
  const bool of_all_ages =
      ages.empty() && downloads::Subgroup(series.subgroup).total && fitted.ages != "15-49";

  std::vector<std::string> doubts;
  const auto doubt = [&](std::string_view what) {
    doubts.push_back(
        fmt::format(" fits {} to {}, although it is {}; choose other values with "
                    "`where` or `column`, or another outcome",
                    downloads::cited(text), outcome, what));
  };
  if (!fitted.sex.empty() && first.sex.empty() && (of_other_sex || of_both)) {
    doubt(of_both ? "of both sexes" : "of the other sex");
  }
  if (!fitted.ages.empty() && first.ages.empty() &&
      (ages.empty() ? of_all_ages : ages != fitted.ages)) {
    doubt("of other ages");
  }
  if (fitted.base == "prevalence" && says("incidence") && !says("prevalence"))
    doubt("an incidence");
  if (fitted.base == "incidence" && says("prevalence") && !says("incidence")) doubt("a prevalence");
  return doubts;
}

}  // namespace epitie::study
