#include "network/equations/equilibrium.hpp"

#include <algorithm>
#include <cmath>

#include "network/equations/cavity.hpp"

namespace epitie {
namespace {

/// Newton's method on the demands and the goals' coefficients together.
class EquilibriumSearch {
 public:
  EquilibriumSearch(const Structure& block, const Features& features, Cavity& cavity)
      : block_(block), features_(features), cavity_(cavity), demands_(cavity.unknowns().size()) {}

  /// Leaves the cavity at `point`, which moves only if this succeeds.
  bool solve(const std::vector<Goal>& goals, std::vector<double>& point) {
    std::vector<double> at = point;
    double error = error_at(goals, at);
    for (int round = 0; round < 40 && error > 1e-14; ++round) {
      Matrix side(1, misses_.size());
      std::ranges::copy(misses_, side[0].begin());
      const Matrix step = solve_each(jacobian(goals), side);
      double length = 1 / std::max(1.0, size_of(goals, step[0]) / 3);
      for (const std::vector<double> from = at;; length /= 2) {
        if (!(length > 1e-3)) return false;
        for (std::size_t i = 0; i < misses_.size(); ++i) {
          at[column_of(goals, i)] = from[column_of(goals, i)] - length * step[0][i];
        }
        const double reached = error_at(goals, at);
        if (!(reached < error * (1 - length / 10))) continue;
        error = reached;
        break;
      }
    }
    if (!(error <= 1e-14)) return false;
    point = at;
    return true;
  }

  /// From a solved point, by way of targets that lie between its statistics and the goals'.
  bool creep(const std::vector<Goal>& goals, std::vector<double>& point) {
    cavity_.move_to(point);
    std::vector<Goal> first = goals;
    for (Goal& goal : first) goal.target = count(goal) / base(goal);
    double done = 0;
    double stride = 0.25;
    for (int round = 0; round < 60 && done < 1 && stride > 1e-3; ++round) {
      const double next = std::min(done + stride, 1.0);
      std::vector<Goal> between = goals;
      for (std::size_t k = 0; k < goals.size(); ++k) {
        between[k].target = std::lerp(first[k].target, goals[k].target, next);
      }
      const bool solved = solve(between, point);
      stride = (next - done) * (solved ? 1.5 : 0.5);
      if (solved) done = next;
    }
    return done == 1;
  }

  double count(const Goal& goal) const { return cavity_.values()[row_of(goal)]; }
  double base(const Goal& goal) const { return cavity_.values()[row_of(goal) + features_.size]; }

  /// The demands follow the coefficients.
  Matrix response(const std::vector<Goal>& goals) const {
    Matrix units(goals.size(), demands_ + goals.size());
    for (std::size_t k = 0; k < goals.size(); ++k) units[k][demands_ + k] = 1 / unit_of(goals[k]);
    const Matrix moves = solve_each(jacobian(goals), units);
    Matrix inverse(goals.size(), goals.size());
    for (std::size_t k = 0; k < goals.size(); ++k) {
      for (std::size_t m = 0; m < goals.size(); ++m) inverse[m][k] = moves[k][demands_ + m];
    }
    return inverse_of(inverse);
  }

 private:
  std::size_t row_of(const Goal& goal) const {
    return demands_ + features_.place_of[goal.statistic];
  }
  std::size_t column_of(const std::vector<Goal>& goals, std::size_t i) const {
    return i < demands_ ? i : row_of(goals[i - demands_]);
  }
  /// For a term that may have either sign, the size of a large miss. Other misses are log ratios.
  std::optional<double> scale_of(const Goal& goal) const {
    const NumericForm* form = block_.form_of(goal.statistic);
    if (form == nullptr || form->absolute) return std::nullopt;
    return block_.breadth(*form) / 8;
  }
  /// What a miss of 1 is, as a count.
  double unit_of(const Goal& goal) const {
    const std::optional<double> scale = scale_of(goal);
    return scale ? *scale * base(goal) : count(goal);
  }

  double error_at(const std::vector<Goal>& goals, std::span<const double> point) {
    cavity_.move_to(point);
    misses_.assign(cavity_.values().data(), cavity_.values().data() + demands_);
    for (const Goal& goal : goals) {
      const double mean = count(goal) / base(goal);
      const std::optional<double> scale = scale_of(goal);
      misses_.push_back(scale ? (mean - goal.target) / *scale : std::log(mean / goal.target));
    }
    double squares = 0;
    for (const double miss : misses_) squares += miss * miss;
    return squares;
  }

  Matrix jacobian(const std::vector<Goal>& goals) const {
    const Matrix all = cavity_.derivatives();
    Matrix result(demands_ + goals.size(), demands_ + goals.size());
    for (std::size_t row = 0; row < result.rows(); ++row) {
      const std::span<const double> own = all[column_of(goals, row)];
      for (std::size_t i = 0; i < result.columns(); ++i) result[row][i] = own[column_of(goals, i)];
      if (row < demands_) continue;
      const Goal& goal = goals[row - demands_];
      const std::span<const double> of_base = all[row_of(goal) + features_.size];
      for (std::size_t i = 0; i < result.columns(); ++i) {
        result[row][i] =
            (result[row][i] - count(goal) / base(goal) * of_base[column_of(goals, i)]) /
            unit_of(goal);
      }
    }
    return result;
  }

  /// The most that a step changes a log demand, or the log odds of one tie against another's.
  double size_of(const std::vector<Goal>& goals, std::span<const double> step) const {
    double size = 0;
    for (std::size_t i = 0; i < step.size(); ++i) {
      const NumericForm* form =
          i < demands_ ? nullptr : block_.form_of(goals[i - demands_].statistic);
      const bool is_offset =
          i >= demands_ && block_.measures[goals[i - demands_].statistic].counts_all_ties;
      const double part = std::abs(step[i]) * (form != nullptr ? block_.breadth(*form) / 8 : 1);
      if (!is_offset || std::isnan(part)) size = part < size ? size : part;
    }
    return size;
  }

  const Structure& block_;
  const Features& features_;
  Cavity& cavity_;
  std::size_t demands_;
  std::vector<double> misses_;
};

/// Demands that are near right if nobody's ties depend on their others.
void guess_demands(Cavity& cavity, std::vector<double>& point) {
  for (int round = 0; round < 3; ++round) {
    cavity.move_to(point);
    for (std::size_t i = 0; i < cavity.unknowns().size(); ++i) {
      if (std::isfinite(cavity.values()[i]))
        point[i] -= (round == 0 ? 1 : 0.5) * cavity.values()[i];
    }
  }
}

/// The equations are exact where ties are independent. Elsewhere they leave out how the demands
/// fluctuate, and that a small group has few partners to choose from.
bool is_doubtful(const Structure& block, const Features& features, const Types& types,
                 const Cavity& cavity, const std::vector<Goal>& goals, double safe_gain) {
  const std::size_t layers = block.members.size();
  std::vector<double> ends(layers);
  std::vector<double> dependence(layers);  // how far degrees are from Poisson, times the ends
  for (const auto& [type, place] : cavity.unknowns()) {
    const Degrees& degrees = cavity.degrees(type);
    ends[place] += types[type].people * degrees.means[place];
    for (std::size_t other = 0; other < layers; ++other) {
      const double poisson = other == place ? degrees.means[place] : 0;
      dependence[place] +=
          types[type].people * std::abs(degrees.covariances[place][other] - poisson);
    }
  }
  const double amplified = safe_gain >= 2 ? 1 : safe_gain > 1 ? 4 : 16;
  return std::ranges::any_of(goals, [&](const Goal& goal) {
    const std::size_t place = block.layers[block.measures[goal.statistic].layer].place;
    const double strength = dependence[place] / ends[place];
    if (amplified * strength / (ends[place] / 2) > 0.005) return true;
    if (!counts_ties(block, goal.statistic) || block.is_numeric(goal.statistic)) return false;
    const std::size_t feature = features.place_of[goal.statistic];
    double slope = 0;
    for (std::size_t type = 0; type < types.size(); ++type) {
      slope += cavity.pairs(place).feature_slopes[type][feature] / 2;
    }
    const double density = 1 - slope / cavity.values()[cavity.unknowns().size() + feature];
    return density * (strength + (types.axes().empty() ? 0 : 0.2)) > 0.02;
  });
}

}  // namespace

void refuse_repeated_numbers(const Structure& block, const Types& types,
                             const std::vector<Goal>& goals) {
  if (types.axes().empty()) return;
  const Features features(block);
  Cavity cavity(block, features, types);
  cavity.move_to(std::vector<double>(cavity.unknowns().size() + features.size));
  Matrix moments(features.size, features.size);
  for (std::size_t row = 0; row < features.size; ++row) {
    for (std::size_t place = 0; place < block.members.size(); ++place)
      add_scaled(moments[row], cavity.pairs(place).moments[row], 1);
  }
  std::vector<Goal> varying;
  std::vector<std::size_t> places;
  for (const Goal& goal : goals) {
    const std::size_t place = features.place_of[goal.statistic];
    if (!(moments[place][place] > 0)) continue;
    varying.push_back(goal);
    places.push_back(place);
  }
  const Matrix found = dependences(moments.among(places));
  for (std::size_t row = 0; row < found.rows(); ++row) {
    std::vector<Goal> involved;
    for (std::size_t k = 0; k < varying.size(); ++k) {
      if (std::abs(found[row][k]) > 1e-5) involved.push_back(varying[k]);
    }
    const auto is_numeric = [&](const Goal& goal) { return block.is_numeric(goal.statistic); };
    if (std::ranges::any_of(involved, is_numeric)) refuse_as_redundant(involved);
  }
}

std::optional<Equilibrium> solve_equilibrium(const Structure& block, const Types& types,
                                             const std::vector<Goal>& goals,
                                             std::vector<double> coefficients) {
  const Features features(block);
  Cavity cavity(block, features, types);
  const std::size_t demands = cavity.unknowns().size();
  std::vector<double> point(demands);
  for (const std::size_t statistic : block.statistics) point.push_back(coefficients[statistic]);
  guess_demands(cavity, point);
  EquilibriumSearch search(block, features, cavity);
  if (!search.solve(goals, point) && !(search.solve({}, point) && search.creep(goals, point))) {
    return std::nullopt;
  }

  for (std::size_t place = 0; place < features.size; ++place) {
    coefficients[block.statistics[place]] = point[demands + place];
  }
  Equilibrium found{std::move(coefficients), types, Matrix(types.size(), block.states),
                    cavity.log_demands()};
  for (std::size_t type = 0; type < types.size(); ++type) {
    std::ranges::copy(cavity.degrees(type).chances, found.chances[type].begin());
  }
  for (std::size_t place = 0; place < block.members.size(); ++place) {
    found.ties.push_back(cavity.pairs(place).ties);
  }
  for (const Goal& goal : goals) found.bases.push_back(search.base(goal));
  found.response = search.response(goals);
  const double safe_gain = cavity.safe_gain();
  found.is_stable = safe_gain >= 1;
  found.is_doubtful =
      types.is_rough() || is_doubtful(block, features, types, cavity, goals, safe_gain);
  return found;
}

}  // namespace epitie
