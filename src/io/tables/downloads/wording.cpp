#include "io/tables/downloads/wording.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::downloads {
namespace {

constexpr std::string_view numerals = "0123456789";
constexpr std::string_view words_for_all = "total totals all both overall ensemble tous todos";

std::string_view leading_numerals(std::string_view text) {
  return text.substr(0, text.find_first_not_of(numerals));
}

/// A period with the text on either side of it.
struct Dated {
  std::string_view before;
  Period period;
  std::string_view after;
};

std::optional<Dated> find_period(std::string_view text) {
  const std::size_t start = std::min(text.find_first_of(numerals), text.size());
  const std::string_view digits = leading_numerals(text.substr(start));
  const double first = digits.size() == 4 ? parse_number(digits).value_or(0) : 0;
  if (first < 1900 || first > 2200) return std::nullopt;
  Dated dated{text.substr(0, start), {first, first}, text.substr(start + digits.size())};
  for (const std::string_view dash : {"-", "/", "\u2013", "\u2014", "to"}) {
    if (!trim(dated.after).starts_with(dash)) continue;
    const std::string_view rest = trim(trim(dated.after).substr(dash.size()));
    const std::string_view end = leading_numerals(rest);
    if (end.size() != 2 && end.size() != 4) continue;
    const int written = static_cast<int>(parse_number(end).value_or(0));
    const int years = end.size() == 4 ? written - static_cast<int>(first)
                                      : (written + 100 - static_cast<int>(first) % 100) % 100;
    const bool may_be_month = rest.size() == 2 && written <= 12 && years > 1;
    if (years < 1 || years > 10 || may_be_month) return std::nullopt;
    dated.period.last = first + years;
    dated.after = rest.substr(end.size());
    break;
  }
  return dated;
}

bool names_month(const std::string& word) {
  return is_among(word,
                  "jan feb mar apr may jun jul aug sep sept oct nov dec january february march "
                  "april june july august september october november december");
}

/// Removes from both ends the words that any name of a bound may have.
std::string_view without_fillers(std::string_view key) {
  for (std::size_t size = 0; size != key.size();) {
    size = key.size();
    for (const std::string_view filler :
         {"confidence", "conf",  "uncertainty", "credible", "interval",  "bound", "borne",
          "limite",     "limit", "estimate",    "range",    "factvalue", "value", "numeric",
          "percent",    "pct",   "95",          "ci",       "ui",        "of",    "the"}) {
      if (key.starts_with(filler)) key.remove_prefix(filler.size());
      if (key.ends_with(filler)) key.remove_suffix(filler.size());
    }
  }
  return key;
}

}  // namespace

std::optional<Period> period_in(std::string_view cell) {
  if (const std::optional<double> year = parse_number(cell)) return Period{*year, *year};
  if (const std::optional<YearHeader> header = year_header(cell)) return header->period;
  constexpr std::size_t longest = 60;
  const std::optional<Dated> dated = cell.size() > longest ? std::nullopt : find_period(cell);
  if (!dated || dated->after.find_first_of(numerals) != std::string_view::npos ||
      std::ranges::any_of(words_of(cell), names_month)) {
    return std::nullopt;
  }
  return dated->period;
}

std::optional<Part> part_named(std::string_view key) {
  const std::string_view core = without_fillers(key);
  if (is_among(core, "low lower lo l lb ll lcl lwr q025 inferieur inferieure inferior")) {
    return Part::low;
  }
  if (is_among(core, "high upper hi u ub ul ucl upr q975 superieur superieure superior")) {
    return Part::high;
  }
  if (is_among(core, "sd se stderror stderr standarderror stddev stdev standarddeviation")) {
    return Part::sd;
  }
  if (is_among(core, "footnote footnotes note notes")) return Part::footnote;
  const auto has = [&](std::string_view word) { return key.find(word) != std::string_view::npos; };
  if (core.empty() && (has("ci") || has("interval") || has("range"))) return Part::interval;
  return std::nullopt;
}

std::optional<YearHeader> year_header(std::string_view name) {
  const std::optional<Dated> dated = find_period(name);
  if (!dated) return std::nullopt;
  const std::string before = name_key(dated->before);
  const std::string after = name_key(dated->after);
  const bool opens_plainly = before.empty() || is_among(before, "x y yr year fy");
  const bool ends_plainly = after.empty() || is_among(after, "dhs mis ais pct") ||
                            after == fmt::format("yr{}", dated->period.first);
  if (opens_plainly && ends_plainly) return YearHeader{dated->period};
  if (!opens_plainly && !ends_plainly) return std::nullopt;
  const std::optional<Part> part = part_named(opens_plainly ? after : before);
  return part ? std::optional(YearHeader{dated->period, *part}) : std::nullopt;
}

Subgroup::Subgroup(std::string_view label) {
  const std::vector<std::string> all_words = words_of(label);
  const bool is_estimate = std::ranges::any_of(
      all_words, [](const std::string& word) { return is_among(word, "estimate bound"); });
  // STATcompiler writes a category, a colon and then the level.
  const std::size_t colon = label.rfind(':');
  const std::string_view level = colon == std::string_view::npos ? label : label.substr(colon + 1);
  bool numbered = false;
  for (const std::string& word : colon == std::string_view::npos ? all_words : words_of(level)) {
    if (is_estimate && is_among(word, "lower low")) part = Part::low;
    if (is_estimate && is_among(word, "upper high")) part = Part::high;
    if (is_estimate && is_among(word, "lower low upper high estimate bound modelled")) continue;
    people.append(people.empty() ? "" : " ").append(word);
    const bool is_number = word.find_first_not_of(numerals) == std::string::npos;
    numbered = numbered || is_number;
    const std::optional<Sex> named = is_number ? std::nullopt : sex_named(word);
    if (named == Sex::both || is_among(word, words_for_all) || word == "totl") {
      total = true;
    } else if (named) {
      sex = sex == Sex::both ? *named : Sex::both;
    } else if (!is_number && !is_among(word,
                                       "adults adult young people children adolescents age ages "
                                       "aged years to and over older plus sex sexes population "
                                       "national residenceareatype agegroup yearsall")) {
      narrower = true;
    }
  }
  if (level.find('+') != std::string_view::npos) people += '+';
  if (numbered) {
    const std::vector<std::string> category =
        words_of(label.substr(0, label.size() - level.size()));
    const bool of_ages =
        category.empty() || (category[0] == "age" && !std::ranges::count(category, "months") &&
                             !std::ranges::count(category, "at"));
    ages = age_band(level);
    narrower = narrower || !of_ages || ages.find_first_of("-+") == std::string::npos;
  }
  if (narrower) ages.clear();
}

std::optional<Sex> sex_mentioned(std::string_view text) {
  std::optional<Sex> found;
  for (const std::string& word : words_of(text)) {
    const bool of_women = is_among(word, "female females women femmes mulheres");
    if (!of_women && !is_among(word, "male males men hommes homens")) continue;
    const Sex sex = of_women ? Sex::female : Sex::male;
    found = found.value_or(sex) == sex ? sex : Sex::both;
  }
  return found;
}

std::string age_band(std::string_view label) {
  const std::vector<std::string> words = words_of(label);
  const auto has = [&](std::string_view some) {
    return std::ranges::any_of(words,
                               [&](const std::string& word) { return is_among(word, some); });
  };
  std::string band;
  for (const char letter : label) {
    if ((letter >= '0' && letter <= '9') || letter == '+') {
      if (letter == '+' && band.ends_with('-')) band.pop_back();
      band += letter;
    } else if (!band.empty() && band.back() != '-') {
      band += '-';
    }
  }
  if (band.ends_with('-')) band.pop_back();
  if (band.empty()) return has(words_for_all) || has("yearsall allages") ? "" : lower(label);
  const bool open = has("over older above plus") || name_key(label).ends_with("plus") ||
                    label.find("\u2265") != std::string_view::npos;
  if (open && band.find_first_of("-+") == std::string::npos) band += '+';
  return band;
}

std::string cited(std::string_view text) { return "\"" + shortened(text, 100) + "\""; }

}  // namespace epitie::downloads
