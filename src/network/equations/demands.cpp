#include "network/equations/demands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie {
namespace {

/// Each demand's miss, and its derivative by every coefficient.
struct Misses {
  std::vector<double> values;
  Matrix derivatives;
};

bool is_mean(const Formation& formation, const Demand& demand) {
  return is_over_ties(formation.block(), formation.block().statistics[demand.place]);
}

/// A change in the coefficient, as one in the log odds of one tie against another.
double reach_of(const Formation& formation, const Demand& demand) {
  const Structure& block = formation.block();
  const NumericForm* form = block.form_of(block.statistics[demand.place]);
  return form != nullptr ? block.breadth(*form) / 8 : 1;
}

/// A demand for nothing rules its ties out, and one for something lets them back.
bool switch_ties(const Formation& formation, const std::vector<Demand>& demands,
                 std::vector<double>& coefficients) {
  bool switched = false;
  for (const Demand& demand : demands) {
    if (is_mean(formation, demand) || !formation.only_rises(demand.place)) continue;
    double& coefficient = coefficients[demand.place];
    if ((demand.value <= 0) == (coefficient <= ruled_out)) continue;
    coefficient =
        demand.value <= 0 ? ruled_out : std::clamp(0.0, demand.bounds.low, demand.bounds.high);
    switched = true;
  }
  return switched;
}

Misses misses_of(const Formation& formation, const std::vector<Demand>& demands) {
  const std::size_t size = formation.features().size;
  Misses misses{{}, Matrix(demands.size(), size)};
  for (const Demand& demand : demands) {
    const std::span<double> row = misses.derivatives[misses.values.size()];
    const double flow = formation.flows()[demand.place];
    const std::span<const double> derivatives = formation.derivatives()[demand.place];
    if (is_mean(formation, demand)) {
      const double base = formation.flows()[size + demand.place];
      const double unit = base * reach_of(formation, demand);
      misses.values.push_back((flow - demand.value * base) / unit);
      add_scaled(row, derivatives, 1 / unit);
      add_scaled(row, formation.derivatives()[size + demand.place], -flow / base / unit);
    } else if (formation.only_rises(demand.place)) {
      misses.values.push_back(std::log(flow / demand.value));
      add_scaled(row, derivatives, 1 / flow);
    } else {
      misses.values.push_back((flow - demand.value) / derivatives[demand.place]);
      add_scaled(row, derivatives, 1 / derivatives[demand.place]);
    }
  }
  return misses;
}

/// Where some rates always add up alike, their coefficients have a direction that changes nothing.
/// How far they lie along it then stands for the share by which each side gives way.
void balance_sides(const Formation& formation, const std::vector<Demand>& demands,
                   std::span<const double> coefficients, Misses& misses) {
  std::vector<std::size_t> rows;
  std::vector<std::size_t> places;
  for (std::size_t row = 0; row < demands.size(); ++row) {
    if (is_mean(formation, demands[row])) continue;
    rows.push_back(row);
    places.push_back(demands[row].place);
  }
  const Matrix idle = dependences(formation.derivatives().among(places));
  for (std::size_t direction = 0; direction < idle.rows(); ++direction) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (std::size_t m = 0; m < rows.size(); ++m) {
        const double weight = idle[direction][k] * idle[direction][m];
        misses.values[rows[k]] += weight * coefficients[places[m]];
        misses.derivatives[rows[k]][places[m]] += weight;
      }
    }
  }
}

/// Newton's step for the demands listed as `free`, and 0 for the others.
std::vector<double> free_step(const std::vector<Demand>& demands, const Misses& misses,
                              const std::vector<std::size_t>& free) {
  Matrix square(free.size(), free.size());
  Matrix side(1, free.size());
  for (std::size_t k = 0; k < free.size(); ++k) {
    side[0][k] = -misses.values[free[k]];
    for (std::size_t m = 0; m < free.size(); ++m) {
      square[k][m] = misses.derivatives[free[k]][demands[free[m]].place];
    }
    square[k][k] += 1e-8 * std::abs(square[k][k]) + 1e-12;  // a group may have emptied
  }
  const Matrix solution = solve_each(square, side);
  std::vector<double> step(demands.size());
  for (std::size_t k = 0; k < free.size(); ++k) step[free[k]] = solution[0][k];
  return step;
}

/// A coefficient that presses against its bound stays there.
std::vector<double> newton_step(const std::vector<Demand>& demands, const Misses& misses,
                                std::span<const double> coefficients) {
  const auto is_blocked = [&](std::size_t row, double direction) {
    const double at = coefficients[demands[row].place];
    return direction < 0 ? at <= demands[row].bounds.low : at >= demands[row].bounds.high;
  };
  std::vector<std::size_t> free;
  for (std::size_t row = 0; row < demands.size(); ++row) {
    if (!is_blocked(row, -misses.values[row])) free.push_back(row);
  }
  while (true) {
    std::vector<double> step = free_step(demands, misses, free);
    if (std::erase_if(free, [&](std::size_t row) { return is_blocked(row, step[row]); }) == 0)
      return step;
  }
}

}  // namespace

Met meet_demands(Formation& formation, std::vector<Demand> demands,
                 std::vector<double>& coefficients, double tolerance) {
  const Structure& block = formation.block();
  if (switch_ties(formation, demands, coefficients)) formation.move_to(coefficients);
  // With no ties that could count, there is nothing to set.
  std::erase_if(demands, [&](const Demand& demand) {
    return !(formation.derivatives()[demand.place][demand.place] > 1e-100);
  });
  const bool of_contacts = block.layers[block.members.front()].of_contacts;
  // The coefficients of contacts have wide bounds, and may have far to go.
  for (int round = 0; round < (of_contacts ? 100 : 20); ++round) {
    Misses misses = misses_of(formation, demands);
    if (of_contacts) balance_sides(formation, demands, coefficients, misses);
    const std::vector<double> step = newton_step(demands, misses, coefficients);
    double size = 0;
    double offset = 0;  // the coefficient of all ties must be free to make up for numeric terms
    for (std::size_t row = 0; row < demands.size(); ++row) {
      const bool is_offset = block.measures[block.statistics[demands[row].place]].counts_all_ties;
      double& largest = is_offset ? offset : size;
      largest = std::max(largest, std::abs(step[row]) * reach_of(formation, demands[row]));
    }
    if (!std::isfinite(std::accumulate(step.begin(), step.end(), 0.0))) break;
    const double shortened = std::max({1.0, size / 1.5, offset / 30});
    Met met{formation.flows(), true};
    for (std::size_t row = 0; row < demands.size(); ++row) {
      const auto& [place, value, bounds] = demands[row];
      const double next =
          std::clamp(coefficients[place] + step[row] / shortened, bounds.low, bounds.high);
      for (std::size_t feature = 0; feature < met.flows.size(); ++feature) {
        met.flows[feature] +=
            formation.derivatives()[feature][place] * (next - coefficients[place]);
      }
      coefficients[place] = next;
      met.fully = met.fully && (step[row] != 0 || std::abs(misses.values[row]) < 1e-6);
    }
    if (std::max(size, offset) < std::max(tolerance, 1e-6)) return met;
    formation.move_to(coefficients);
  }
  return {formation.flows(), false};
}

}  // namespace epitie
