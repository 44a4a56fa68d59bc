#include "survey/analyses/formula.hpp"

#include <algorithm>
#include <cctype>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie::survey {
namespace {

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : text_(text), rest_(text) {}

  Formula parse() {
    formula_.response = name();
    expect("~");
    if (!rest_starts("-")) summand();
    while (!trim(rest_).empty()) {
      if (take("-")) {
        expect("1");
        formula_.intercept = false;
      } else {
        expect("+");
        summand();
      }
    }
    std::stable_sort(formula_.terms.begin(), formula_.terms.end(),
                     [](const Term& a, const Term& b) { return a.size() < b.size(); });
    if (!formula_.intercept && formula_.terms.empty()) fail("a term or an intercept");
    return formula_;
  }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    throw InputError(
        "the formula \"{}\" needs {} {}; write it like \"y ~ a + factor(b) + offset(log(t)) + "
        "(1|id)\"",
        text_, expected,
        trim(rest_).empty() ? "at its end" : fmt::format("at \"{}\"", trim(rest_)));
  }

  bool rest_starts(std::string_view token) {
    rest_ = trim(rest_);
    return rest_.starts_with(token);
  }
  bool take(std::string_view token) {
    if (!rest_starts(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }
  void expect(std::string_view token) {
    if (!take(token)) fail(fmt::format("\"{}\"", token));
  }

  std::string name() {
    const bool quoted = take("`");
    const auto belongs = [&](unsigned char c) {
      return quoted ? c != '`' : std::isalnum(c) != 0 || c == '_' || c == '.' || c > 127;
    };
    std::string found(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), belongs));
    if (found.empty()) fail("a column's name");
    rest_.remove_prefix(found.size());
    if (quoted) expect("`");
    return found;
  }

  Variable variable() {
    const std::string_view start = rest_;
    const std::string word = name();
    if (!take("(")) return {word, ""};
    if (word != "factor" && word != "as.factor" && word != "log" && word != "sqrt") {
      rest_ = start;
      fail("factor(), log(), sqrt() or a column's name");
    }
    Variable inner{name(), word == "as.factor" ? "factor" : word};
    expect(")");
    return inner;
  }

  void add_term(const Term& term) {
    const auto same = [&](const Term& other) {
      return std::is_permutation(term.begin(), term.end(), other.begin(), other.end());
    };
    if (std::none_of(formula_.terms.begin(), formula_.terms.end(), same)) {
      formula_.terms.push_back(term);
    }
  }

  void summand() {
    if (rest_starts("(")) {
      if (!formula_.group.empty()) fail("no second random intercept");
      for (const char* token : {"(", "1", "|"}) expect(token);
      formula_.group = name();
      expect(")");
      return;
    }
    const std::string_view start = rest_;
    const std::string word = name();
    if (!start.starts_with('`') && (word == "0" || word == "1")) {
      formula_.intercept = word == "1";
    } else if (word == "offset" && take("(")) {
      if (rest_starts("factor(") || rest_starts("as.factor(")) fail("a number as its offset");
      formula_.offsets.push_back(variable());
      expect(")");
    } else {
      rest_ = start;
      fixed_effect();
    }
  }

  void fixed_effect() {
    const Variable first = variable();
    const bool crossed = take("*");
    if (!crossed && !take(":")) return add_term({first});
    const Variable second = variable();
    if (crossed) {
      add_term({first});
      add_term({second});
    }
    add_term(first == second ? Term{first} : Term{first, second});
  }

  std::string_view text_;
  std::string_view rest_;
  Formula formula_;
};

}  // namespace

std::vector<std::string> Formula::columns() const {
  std::vector<std::string> names{response};
  for (const Term& term : terms) {
    for (const Variable& variable : term) names.push_back(variable.column);
  }
  for (const Variable& offset : offsets) names.push_back(offset.column);
  if (!group.empty()) names.push_back(group);
  return names;
}

Formula parse_formula(std::string_view text) { return FormulaParser(text).parse(); }

}  // namespace epitie::survey
