#pragma once

#include <optional>
#include <vector>

#include "network/structure.hpp"

namespace epitie {

/// A small linear program, solved by lp_solve.
struct LinearProgram {
  enum class Relation { equal, at_most, at_least };
  struct Row {
    Sum sum;  ///< over variables
    Relation relation = Relation::equal;
    double value = 0;
  };

  std::vector<Range> variables;
  std::vector<Row> rows;

  std::size_t add_variable(Range range = non_negative) {
    variables.push_back(range);
    return variables.size() - 1;
  }
  /// A best point, or nothing if no point meets the rows.
  std::optional<std::vector<double>> maximise(const Sum& objective = {}) const;
};

}  // namespace epitie
