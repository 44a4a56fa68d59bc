#include "network/fit/feasibility.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/error.hpp"
#include "core/text.hpp"
#include "network/fit/relaxation.hpp"

namespace epitie {
namespace {

LinearProgram with_goals(const Relaxation& relaxation, const std::vector<Goal>& goals) {
  LinearProgram program = relaxation.program();
  for (const Goal& goal : goals)
    program.rows.push_back(relaxation.row_for(goal.statistic, goal.target));
  return program;
}

/// A subset that still `fails`, from which no goal can be dropped.
template <typename Test>
std::vector<Goal> smallest_failing(std::vector<Goal> goals, Test fails) {
  for (std::size_t i = goals.size(); i-- > 0;) {
    std::vector<Goal> fewer = goals;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
    if (fails(fewer)) goals = std::move(fewer);
  }
  return goals;
}

void refuse_if_impossible(const Structure& structure, const Relaxation& relaxation,
                          const std::vector<Goal>& goals) {
  const auto impossible = [&](const std::vector<Goal>& some) {
    return !with_goals(relaxation, some).maximise();
  };
  if (!impossible(goals)) return;
  std::vector<Goal> conflict = smallest_failing(goals, impossible);
  const Goal blamed = conflict.back();
  const std::vector<Goal> others(conflict.begin(), conflict.end() - 1);

  // Bisect between the target and a value that the other targets leave possible.
  const Structure::Measure& measure = structure.measures[blamed.statistic];
  const Sum base = relaxation.over_variables(measure.base);
  const std::vector<double> point = with_goals(relaxation, others).maximise(base).value();
  double possible = relaxation.over_variables(measure.count).of(point) / base.of(point);
  double refused = blamed.target;
  for (int halving = 0; halving < 22; ++halving) {
    conflict.back().target = (possible + refused) / 2;
    (impossible(conflict) ? refused : possible) = conflict.back().target;
  }
  throw InputError(
      "no network can meet {} = {:.6g}: it must be {} {:.4g}, given {}{}the people and "
      "the layer's max_degree and permitted pairs",
      blamed.key, blamed.target, possible < blamed.target ? "at most" : "at least",
      std::abs(possible) < 1e-6 ? 0 : possible, list_goals(others), others.empty() ? "" : ", ");
}

/// Which variables are above zero somewhere among the points that meet the goals.
std::vector<bool> attainable(const Relaxation& relaxation, const std::vector<Goal>& goals) {
  const LinearProgram base = with_goals(relaxation, goals);
  std::vector<bool> found(base.variables.size());
  for (std::size_t i = 0; i < found.size(); ++i) found[i] = base.variables[i].low < 0;
  for (bool grew = true; grew;) {
    // Each variable not yet seen above zero gets a small twin, and the twins' sum is maximised.
    LinearProgram program = base;
    std::vector<std::size_t> twins(found.size());
    Sum objective;
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i]) continue;
      twins[i] = program.add_variable({0, 0.01});
      objective.terms.emplace_back(twins[i], 1);
    }
    for (LinearProgram::Row& row : program.rows) {
      for (const auto& [variable, weight] : Sum(row.sum).terms) {
        if (!found[variable]) row.sum.terms.emplace_back(twins[variable], weight);
      }
    }
    const std::vector<double> point = program.maximise(objective).value();
    grew = false;
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i] || point[i] + point[twins[i]] < 1e-5) continue;
      found[i] = grew = true;
    }
  }
  return found;
}

/// The span of some rows, over the variables that can be above zero.
class RowSpan {
 public:
  RowSpan(const Relaxation& relaxation, std::vector<bool> live) : live_(std::move(live)) {
    for (const LinearProgram::Row& row : relaxation.program().rows) {
      if (row.relation == LinearProgram::Relation::equal) extend(row.sum);
    }
  }

  /// Returns false if the row lies in the span already.
  bool extend(const Sum& sum) {
    std::vector<double> row(live_.size());
    Sum kept;
    for (const auto& [variable, weight] : sum.terms) {
      if (live_[variable]) row[variable] += kept.terms.emplace_back(variable, weight).second;
    }
    // Rows are sparse, so this extends the Cholesky factor of their products with each other.
    const double square = kept.of(row);
    double left = square;
    std::vector<double> along;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double explained =
          std::inner_product(along.begin(), along.end(), factor_[i].begin(), 0.0);
      along.push_back((rows_[i].of(row) - explained) / factor_[i].back());
      left -= along.back() * along.back();
    }
    if (left <= 1e-10 * square) return false;
    along.push_back(std::sqrt(left));
    factor_.push_back(std::move(along));
    rows_.push_back(std::move(kept));
    return true;
  }

 private:
  std::vector<bool> live_;
  std::vector<Sum> rows_;
  std::vector<std::vector<double>> factor_;
};

void refuse_if_redundant(const Structure& structure, const Relaxation& relaxation,
                         const std::vector<Goal>& goals,
                         const std::vector<bool>& live_without_goals) {
  const RowSpan fixed(relaxation, live_without_goals);
  const auto count_of = [&](const Goal& goal) {
    return relaxation.over_variables(structure.measures[goal.statistic].count);
  };
  // A statistic that the constraints alone fix at its target is harmless.
  std::vector<Goal> varying = goals;
  std::erase_if(varying, [&](const Goal& goal) { return !RowSpan(fixed).extend(count_of(goal)); });
  const auto dependent = [&](const std::vector<Goal>& some) {
    RowSpan span = fixed;
    return !std::all_of(some.begin(), some.end(),
                        [&](const Goal& goal) { return span.extend(count_of(goal)); });
  };
  if (dependent(varying)) refuse_as_redundant(smallest_failing(varying, dependent));
}

std::vector<std::uint8_t> allowed_by(const Structure& structure, const Relaxation& relaxation,
                                     const std::vector<Goal>& goals, const std::vector<bool>& live,
                                     const std::vector<bool>& live_without_goals) {
  std::vector<std::uint8_t> allowed = structure.allowed;
  // A goal whose shortfall has one sign everywhere also binds the kinds of people absent so far.
  for (const Goal& goal : goals) {
    const Structure::Measure& measure = structure.measures[goal.statistic];
    std::map<std::size_t, double> shortfall(measure.count.terms.begin(), measure.count.terms.end());
    if (structure.is_numeric(goal.statistic)) continue;
    for (const auto& [tally, weight] : measure.base.terms) shortfall[tally] -= goal.target * weight;
    std::erase_if(shortfall, [](const auto& entry) { return entry.second == 0; });
    const auto above = std::count_if(shortfall.begin(), shortfall.end(),
                                     [](const auto& entry) { return entry.second > 0; });
    if (above != 0 && above != std::ssize(shortfall)) continue;
    for (const auto& entry : shortfall) allowed[entry.first] = 0;
  }
  for (std::size_t tally = 0; tally < allowed.size(); ++tally) {
    for (const std::size_t variable : relaxation.variables_of(tally)) {
      if (!live[variable] && live_without_goals[variable]) allowed[tally] = 0;
    }
  }
  return allowed;
}

/// Any tie can end, so whoever may have some ties must be allowed one fewer.
bool lets_ties_end(const Structure& structure, const std::vector<std::uint8_t>& allowed) {
  for (std::size_t kind = 0; kind < structure.kinds(); ++kind) {
    for (const std::size_t layer : structure.members) {
      if (allowed[kind] == 0 && allowed[structure.raised(kind, layer)] != 0) return false;
    }
    if (kind % structure.states == 0 && allowed[kind] == 0) return false;
  }
  return true;
}

}  // namespace

std::string list_goals(const std::vector<Goal>& goals) {
  std::vector<std::string> parts;
  parts.reserve(goals.size());
  for (const Goal& goal : goals) parts.push_back(fmt::format("{} = {:.6g}", goal.key, goal.target));
  return join(parts);
}

void refuse_as_redundant(const std::vector<Goal>& goals) {
  throw InputError(
      "these targets are redundant, since any one of them follows from the others: {}. "
      "Remove one, or set it to \"none\"",
      list_goals(goals));
}

Feasible check_goals(const Structure& structure, const People& people,
                     const std::vector<Goal>& goals) {
  if (goals.empty()) return {structure.allowed};
  const Relaxation relaxation(structure, people);
  for (const Goal& goal : goals) {
    if (relaxation.over_variables(structure.measures[goal.statistic].base).terms.empty() &&
        goal.target != 0) {
      throw InputError(
          "{} = {:.6g} cannot be fitted: nobody at the start is in its group, or can "
          "form such a tie. For a group that fills later, give {{ coefficient = ... }}: the log of "
          "how many times as readily its people form ties",
          goal.key, goal.target);
    }
  }
  refuse_if_impossible(structure, relaxation, goals);
  const std::vector<bool> live_without_goals = attainable(relaxation, {});
  refuse_if_redundant(structure, relaxation, goals, live_without_goals);

  const std::vector<bool> live = attainable(relaxation, goals);
  Feasible feasible{allowed_by(structure, relaxation, goals, live, live_without_goals)};
  if (!lets_ties_end(structure, feasible.allowed)) {
    const std::vector<Goal> conflict = smallest_failing(goals, [&](const std::vector<Goal>& some) {
      return !lets_ties_end(structure,
                            allowed_by(structure, relaxation, some, attainable(relaxation, some),
                                       live_without_goals));
    });
    throw InputError(
        "no network whose ties end can meet {}: some people would have to keep their "
        "number of ties at every moment, with nobody among them ever single or one tie "
        "short. Lower the ties, or allow more concurrency",
        list_goals(conflict));
  }
  RowSpan span(relaxation, live);
  for (const Goal& goal : goals) {
    const Structure::Measure& measure = structure.measures[goal.statistic];
    const bool has_base =
        std::any_of(measure.base.terms.begin(), measure.base.terms.end(),
                    [&](const auto& term) { return feasible.allowed[term.first] != 0; });
    if (has_base && span.extend(relaxation.over_variables(measure.count)))
      feasible.goals.push_back(goal);
  }
  return feasible;
}

void check_numeric_goals(const Structure& structure, const People& people,
                         const std::vector<Goal>& goals) {
  const std::size_t bands = std::max<std::size_t>(100 / structure.strata.size(), 1);
  // The last goal in a conflict gets the blame, and the others have passed on their own.
  std::vector<Goal> numeric_last = goals;
  std::stable_partition(numeric_last.begin(), numeric_last.end(),
                        [&](const Goal& goal) { return !structure.is_numeric(goal.statistic); });
  refuse_if_impossible(structure, Relaxation(structure, people, bands), numeric_last);
}

}  // namespace epitie
