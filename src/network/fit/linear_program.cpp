#include "network/fit/linear_program.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>

#include "core/error.hpp"

// Last, because it defines many macros with common names.
#include <lpsolve/lp_lib.h>

namespace epitie {
namespace {

struct SolverRow {
  std::vector<double> weights;
  std::vector<int> columns;

  explicit SolverRow(const Sum& sum) {
    std::map<std::size_t, double> merged;
    for (const auto& [variable, weight] : sum.terms) merged[variable] += weight;
    for (const auto& [variable, weight] : merged) {
      columns.push_back(static_cast<int>(variable) + 1);
      weights.push_back(weight);
    }
  }
  int size() const { return static_cast<int>(columns.size()); }
};

}  // namespace

std::optional<std::vector<double>> LinearProgram::maximise(const Sum& objective) const {
  static std::mutex one_at_a_time;  // lp_solve 5.5 has global state
  const std::lock_guard lock(one_at_a_time);
  const std::unique_ptr<lprec, void (*)(lprec*)> owner(
      make_lp(0, static_cast<int>(variables.size())), delete_lp);
  lprec* const program = owner.get();
  if (program == nullptr) throw std::bad_alloc();
  set_verbose(program, NEUTRAL);
  set_add_rowmode(program, TRUE);
  SolverRow goal(objective);
  if (goal.size() > 0) set_obj_fnex(program, goal.size(), goal.weights.data(), goal.columns.data());
  for (const Row& row : rows) {
    SolverRow left(row.sum);
    const int relation = row.relation == Relation::equal     ? EQ
                         : row.relation == Relation::at_most ? LE
                                                             : GE;
    add_constraintex(program, left.size(), left.weights.data(), left.columns.data(), relation,
                     row.value);
  }
  set_add_rowmode(program, FALSE);
  set_maxim(program);
  const double unbounded = get_infinite(program);
  for (std::size_t i = 0; i < variables.size(); ++i) {
    set_bounds(program, static_cast<int>(i) + 1, std::max(variables[i].low, -unbounded),
               std::min(variables[i].high, unbounded));
  }
  const int status = solve(program);
  if (status == INFEASIBLE) return std::nullopt;
  if (status != OPTIMAL) {
    throw RunError("network: the check of its targets failed numerically (lp_solve status {})",
                   status);
  }
  std::vector<double> point(variables.size());
  get_variables(program, point.data());
  return point;
}

}  // namespace epitie
