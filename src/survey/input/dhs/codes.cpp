#include "survey/input/dhs/codes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/units.hpp"
#include "io/tables/labels.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::survey::dhs {
namespace {

using Starts = std::initializer_list<std::string_view>;

bool opens_with(std::string_view key, Starts starts) {
  return std::ranges::any_of(starts, [&](std::string_view each) { return key.starts_with(each); });
}

bool holds(std::string_view key, std::string_view part) { return key.find(part) != key.npos; }

/// The first run of digits.
std::optional<double> number_within(std::string_view key) {
  const std::size_t from = key.find_first_of("0123456789");
  if (from == key.npos) return std::nullopt;
  return parse_number(key.substr(from, key.find_first_not_of("0123456789", from) - from));
}

/// The code that Stata's `numlabel` and R put first: "1. yes", "[1] yes" or "(1) yes".
std::optional<double> leading_code(std::string_view label) {
  if (!label.starts_with('[') && !label.starts_with('(')) {
    const std::size_t stop = label.find(". ");
    return stop == label.npos ? std::nullopt : parse_number(label.substr(0, stop));
  }
  return parse_number(label.substr(1, label.find_first_of("])") - 1));
}

std::optional<double> time_code(const std::string& key) {
  if (key.starts_with("withinlast4weeks")) return 995;
  if (key.starts_with("beforelastbirth")) return 996;
  if (opens_with(key, {"today", "sameday", "lessthan1day"})) return 100;
  double hundreds = 100;
  for (const char* unit : {"day", "week", "month", "year"}) {
    const double count = holds(key, "missing") ? 99 : number_within(key).value_or(missing);
    if (holds(key, unit) && count < 100) return hundreds + count;
    hundreds += 100;
  }
  return std::nullopt;
}

std::optional<double> relation_code(const std::string& key) {
  if (opens_with(key, {"spouse", "husband", "wife"})) return 1;
  if (opens_with(key, {"livein", "cohabit", "livingwith"})) return 7;
  for (const char* other : {"friend", "fiance", "casual", "acquaintance", "relative", "sexworker",
                            "client", "prostitute", "other"}) {
    if (holds(key, other)) return 96;
  }
  return std::nullopt;
}

std::optional<double> hiv_code(const std::string& key) {
  if (opens_with(key, {"indetermin", "inconclusive", "error", "notenough"})) return 7;
  if (holds(key, "negative")) return 0;
  if (holds(key, "positive")) return 1;
  return std::nullopt;
}

/// Numbers that cannot be DHS's, as when a factor of R was saved by the order of its levels.
bool renumbered(const std::vector<double>& codes, Coding coding) {
  const auto count = [&](double from, double to) {
    return std::ranges::count_if(codes, [&](double code) { return code >= from && code <= to; });
  };
  if (coding == Coding::time) return count(1, 99) > count(100, 999);
  if (coding != Coding::yes_no && coding != Coding::hiv) return false;
  if (count(0, 0) > 0) return false;
  return count(2, 2) > 0 || (coding == Coding::hiv && count(1, 1) >= 20);
}

std::vector<Variable> list_variables() {
  std::vector<Variable> all;
  const auto add = [&](const char* names, Coding coding, double special, bool optional = false) {
    for (const std::string& name : split(names, ' ')) {
      all.push_back({name, coding, special, optional});
    }
  };
  add("v000 v021 v022 v023 v024 v025", Coding::name, 1e18);
  add("v001 v002 v003 v005", Coding::number, 1e18);
  add("v008 v509", Coding::number, 9997);
  add("v011", Coding::number, 9997, true);
  add("v012", Coding::number, 97);
  add("v502", Coding::in_union, 3, true);
  add("v503", Coding::unions, 3);
  add("v531", Coding::first_sex, 97);
  add("v525", Coding::first_sex, 97, true);
  add("v527 v832b v832c v852a v852b v852c", Coding::time, 996);
  add("v528", Coding::number, 96, true);
  add("v529", Coding::number, 996, true);
  add("v767a v767b v767c", Coding::relation, 97);
  add("v834a v834b v834c v853a v853b v853c v836", Coding::number, 96);
  add("v766b v730 v034b_1", Coding::number, 96, true);
  add("v761 v761b v761c v854a v854b", Coding::yes_no, 2, true);
  return all;
}

}  // namespace

const std::vector<Variable>& interview_variables() {
  static const std::vector<Variable> all = list_variables();
  return all;
}

std::optional<double> code_of_label(std::string_view label, const Variable& variable) {
  if (const auto code = parse_number(label)) return code;
  if (const auto code = leading_code(label)) return code;
  const std::string key = name_key(label);
  // The codes for no answer fill the variable's width: 8, 98, 998 or 9998 is "don't know".
  const double nines = std::pow(10, std::ceil(std::log10(variable.special))) - 1;
  if (opens_with(key, {"dontknow", "donotknow", "dk"})) return nines - 1;
  if (opens_with(key, {"inconsistent", "missing", "refused", "unknown"})) return nines;
  if (key == "na" || key == "notapplicable") return missing;
  const bool under = label.starts_with('<');
  switch (variable.coding) {
    case Coding::time:
      return under && holds(key, "1day") ? 100 : time_code(key);
    case Coding::yes_no:
      if (const std::optional<bool> answer = answer_named(label)) return *answer ? 1 : 0;
      return std::nullopt;
    case Coding::relation:
      return relation_code(key);
    case Coding::unions:
      if (key == "once" || key == "onlyonce") return 1;
      if (key == "morethanonce") return 2;
      return std::nullopt;
    case Coding::in_union:
      if (key.starts_with("never")) return 0;
      if (key.starts_with("currently")) return 1;
      if (key.starts_with("formerly")) return 2;
      return std::nullopt;
    case Coding::first_sex:
      if (opens_with(key, {"nothad", "never"})) return 0;
      if (key.starts_with("atfirstunion")) return 96;
      return std::nullopt;
    case Coding::hiv:
      return hiv_code(key);
    case Coding::name:
    case Coding::number:
      break;
  }
  if (key.starts_with("withinlast4weeks")) return nines - 4;
  if (key.starts_with("beforelastbirth")) return nines - 3;
  if (under || key == "none") return 0;
  // Top codes, such as "95+" and "31+ days".
  return holds(label, "+") || holds(key, "ormore") ? number_within(key) : std::nullopt;
}

std::vector<double> codes_in(const Table& table, const Column& column, const Variable& variable,
                             std::vector<std::string>& warnings) {
  const auto give_up = [&](const std::string& problem) {
    const char* remedy =
        "save the recode with DHS's own codes (in Stata, export with nolabel; in R, use "
        "haven::zap_labels), or give its Stata file";
    if (!variable.optional) throw InputError("{}; {}", problem, remedy);
    warnings.push_back(fmt::format("{}, so it is not used; {}", problem, remedy));
    return std::vector<double>();
  };
  std::vector<double> codes = column.numbers;
  if (column.is_text) {
    std::unordered_map<std::string_view, double> known{{"", missing}};
    for (std::size_t row = 0; row < column.size(); ++row) {
      const std::string& cell = column.texts[row];
      if (!known.contains(cell)) {
        const std::optional<double> code = code_of_label(cell, variable);
        if (!code) {
          return give_up(fmt::format("{}: {} has \"{}\", which is none of its codes or labels",
                                     table.where(row), column.name, shortened(cell)));
        }
        known[cell] = *code;
      }
      codes.push_back(known[cell]);
    }
  } else if (!column.labels.empty()) {
    // R saves a factor with new numbers, but with the old labels.
    std::unordered_map<double, double> meant;
    for (const auto& [code, label] : column.labels) {
      meant[code] = code_of_label(label, variable).value_or(code);
    }
    for (double& code : codes) {
      if (const auto found = meant.find(code); found != meant.end()) code = found->second;
    }
  }
  if (!renumbered(codes, variable.coding)) return codes;
  return give_up(fmt::format(
      "{}: {} does not have DHS's codes, which {}", table.source, column.name,
      variable.coding == Coding::time ? "start at 100" : "include 0 for no or negative"));
}

CodedTime::CodedTime(double code) {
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

}  // namespace epitie::survey::dhs
