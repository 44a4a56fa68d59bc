#pragma once

#include "network/fit/linear_program.hpp"

namespace epitie {

/// What the tallies of any network on some people must satisfy, as a linear program: everyone has
/// one kind, and each group's degrees add up to the ends of its ties. Mean tallies satisfy it too,
/// so targets that it rules out cannot be met.
class Relaxation {
 public:
  /// More `bands` of age, or of the first number that a term uses, bound numeric terms closer.
  Relaxation(const Structure& structure, const People& people, std::size_t bands = 1);

  const LinearProgram& program() const { return program_; }
  /// The variables that add up to a tally; none where nobody could be counted in it.
  const std::vector<std::size_t>& variables_of(std::size_t tally) const { return by_tally_[tally]; }
  /// A sum of tallies as a sum of variables.
  Sum over_variables(const Sum& tallies, double factor = 1) const;
  /// The row that holds a statistic at a target.
  LinearProgram::Row row_for(std::size_t statistic, double target) const;

 private:
  struct Cell {
    std::size_t stratum = 0;
    double people = 0;
    std::vector<Range> numbers;  // age first
    std::vector<std::pair<std::size_t, std::size_t>> kind_variables;
  };
  void count_people(const People& people, std::size_t bands);
  void add_layer(std::size_t layer, double people);

  const Structure& structure_;
  LinearProgram program_;
  std::vector<Cell> cells_;
  std::vector<std::vector<std::size_t>> by_tally_;
};

}  // namespace epitie
