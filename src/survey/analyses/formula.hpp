#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace epitie::survey {

/// A column, perhaps inside a function.
struct Variable {
  std::string column;
  std::string function;  ///< "factor", "log", "sqrt" or empty

  /// As R would name it, such as "log(t)".
  std::string label() const { return function.empty() ? column : function + "(" + column + ")"; }
  bool operator==(const Variable&) const = default;
};

/// The product of its variables.
using Term = std::vector<Variable>;

struct Formula {
  std::string response;
  bool intercept = true;
  std::vector<Term> terms;  ///< main effects first, as in R
  std::vector<Variable> offsets;
  std::string group;  ///< of the random intercept; empty for none

  std::vector<std::string> columns() const;
};

/// Reads R's notation: `y ~ a + factor(b) + log(c) + a:d + e*f + offset(log(t)) + (1|id) - 1`.
/// A name with spaces or signs goes in backquotes.
Formula parse_formula(std::string_view text);

}  // namespace epitie::survey
