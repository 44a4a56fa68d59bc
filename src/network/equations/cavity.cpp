#include "network/equations/cavity.hpp"

#include <cmath>

namespace epitie {

Cavity::Cavity(const Structure& block, const Features& features, const Types& types)
    : block_(block),
      features_(features),
      types_(types),
      log_demands_(types.size(), block.members.size()) {
  for (std::size_t type = 0; type < types.size(); ++type) people_.push_back(types[type].people);
  for (std::size_t place = 0; place < block.members.size(); ++place) {
    const std::size_t layer = block.members[place];
    const Structure::Layer& shape = block.layers[layer];
    const auto has_room = [&](std::size_t type) {
      return block.allowed[types[type].stratum * block.states + shape.stride] != 0;
    };
    double eligible = 0;
    std::vector<std::size_t>& found = unknown_of_.emplace_back(types.size(), Types::none);
    for (std::size_t type = 0; type < types.size(); ++type) {
      eligible += shape.eligible[types[type].stratum] * people_[type];
      log_demands_[type][place] = -infinity;
      for (std::size_t other = 0;
           other < types.size() && (shape.forms_ties || shape.of_contacts) && has_room(type);
           ++other) {
        const std::size_t pair = block.pair(types[type].stratum, types[other].stratum);
        if (block.allowed[block.tie_tally(layer, pair)] == 0 || !has_room(other) ||
            (other == type && people_[type] <= 1)) {
          continue;
        }
        found[type] = unknowns_.size();
        unknowns_.push_back({type, place});
        break;
      }
    }
    factors_.emplace_back(block.pairs(), 1 / std::max(eligible, 1.0));
    pairs_.emplace_back(block, layer, types);
  }
}

void Cavity::move_to(std::span<const double> point) {
  const std::span<const double> coefficients = point.subspan(unknowns_.size());
  for (std::size_t i = 0; i < unknowns_.size(); ++i) {
    log_demands_[unknowns_[i].type][unknowns_[i].place] = point[i];
  }
  std::vector<double> tallies(block_.tallies);
  degrees_.clear();
  for (std::size_t type = 0; type < types_.size(); ++type) {
    const std::size_t stratum = types_[type].stratum;
    degrees_.emplace_back(block_, features_, stratum, coefficients, log_demands_[type]);
    add_scaled(std::span(tallies).subspan(stratum * block_.states), degrees_.back().chances,
               people_[type]);
  }
  Matrix appeals(pairs_.size(), types_.size());
  for (const auto& [type, place] : unknowns_) {
    appeals[place][type] = degrees_[type].means[place] / std::exp(log_demands_[type][place]);
  }
  for (std::size_t place = 0; place < pairs_.size(); ++place) {
    pairs_[place].sum(block_, features_, types_,
                      {coefficients, people_, appeals[place], factors_[place], true, 0.01},
                      tallies);
  }
  values_.clear();
  for (const auto& [type, place] : unknowns_) {
    values_.push_back(
        std::log(people_[type] * degrees_[type].means[place] / pairs_[place].ends[type]));
  }
  for (const Sum Structure::Measure::*part :
       {&Structure::Measure::count, &Structure::Measure::base}) {
    for (const std::size_t statistic : block_.statistics) {
      values_.push_back((block_.measures[statistic].*part).of(tallies));
    }
  }
}

Matrix Cavity::derivatives() const {
  const std::size_t count = unknowns_.size();
  const std::size_t size = features_.size;
  const std::size_t layers = pairs_.size();
  Matrix result(count + 2 * size, count + size);
  Matrix by_appeal(result.rows(), count);  // by the log of each unknown's appeal
  for (std::size_t row = 0; row < count; ++row) {
    const auto [type, place] = unknowns_[row];
    const PairSums& pairs = pairs_[place];
    const double per_end = -1 / pairs.ends[type];
    // Degrees are the appeal times the demand.
    by_appeal[row][row] = result[row][row] = 1;
    for (std::size_t other = 0; other < types_.size(); ++other) {
      if (unknown_of_[place][other] == Types::none) continue;
      by_appeal[row][unknown_of_[place][other]] += per_end * pairs.slopes[type][other];
      by_appeal[row][row] += per_end * pairs.slopes[type][other];
    }
    add_scaled(result[row].subspan(count), pairs.feature_slopes[type].first(size), per_end);
    for (std::size_t feature = 0; feature < 2 * size; ++feature) {
      by_appeal[count + feature][row] = pairs.feature_slopes[type][feature];
    }
    for (std::size_t k = 0; k < size; ++k) {
      result[count + k][row] = people_[type] * degrees_[type].covariances[layers + k][place];
    }
  }
  for (std::size_t feature = 0; feature < 2 * size; ++feature) {
    const std::span<double> row = result[count + feature].subspan(count);
    for (const PairSums& pairs : pairs_) add_scaled(row, pairs.moments[feature], 1);
    for (std::size_t type = 0; type < types_.size() && feature < size; ++type) {
      add_scaled(row, degrees_[type].covariances[layers + feature].subspan(layers), people_[type]);
    }
  }
  add_through_appeals(by_appeal, result);
  return result;
}

void Cavity::add_through_appeals(const Matrix& by_appeal, Matrix& derivatives) const {
  const std::size_t layers = pairs_.size();
  for (std::size_t row = 0; row < derivatives.rows(); ++row) {
    for (std::size_t column = 0; column < unknowns_.size(); ++column) {
      const double outer = by_appeal[row][column];
      if (outer == 0) continue;
      const auto [type, place] = unknowns_[column];
      const std::span<const double> covariances = degrees_[type].covariances[place];
      const double per_degree = outer / degrees_[type].means[place];
      derivatives[row][column] -= outer;
      for (std::size_t other = 0; other < layers; ++other) {
        if (unknown_of_[other][type] == Types::none) continue;
        derivatives[row][unknown_of_[other][type]] += per_degree * covariances[other];
      }
      add_scaled(derivatives[row].subspan(unknowns_.size()), covariances.subspan(layers),
                 per_degree);
    }
  }
}

/// With V the covariance of a type's degrees, scaled by their means, this is 1 / V - 1 for each.
Matrix Cavity::restraints() const {
  Matrix all(unknowns_.size(), unknowns_.size());
  for (std::size_t type = 0; type < types_.size(); ++type) {
    std::vector<std::size_t> places;
    for (std::size_t place = 0; place < pairs_.size(); ++place) {
      if (unknown_of_[place][type] != Types::none) places.push_back(place);
    }
    const Degrees& own = degrees_[type];
    const Matrix precision = inverse_of(own.covariances.among(places));
    for (std::size_t a = 0; a < places.size(); ++a) {
      for (std::size_t b = 0; b < places.size(); ++b) {
        all[unknown_of_[places[a]][type]][unknown_of_[places[b]][type]] =
            precision[a][b] * std::sqrt(own.means[places[a]] * own.means[places[b]]) -
            (a == b ? 1 : 0);
      }
    }
  }
  return all;
}

/// The network is stable where the entropy has a maximum in the types' numbers of ends. With E the
/// ties, scaled by those numbers, that is where 1 / (1 + E) + restraints is positive definite.
double Cavity::safe_gain() const {
  const std::size_t count = unknowns_.size();
  const Matrix held_back = restraints();
  const auto bears = [&](Matrix curvature, double gain) {
    for (std::size_t i = 0; i < count; ++i) add_scaled(curvature[i], held_back[i], gain);
    return is_positive_definite(curvature);
  };
  // The first term is at least a half, which usually settles it.
  Matrix linked(count, count);
  for (std::size_t i = 0; i < count; ++i) linked[i][i] = 0.5;
  if (bears(linked, 2)) return 2;
  const auto root_ends = [&](std::size_t i) {
    return std::sqrt(pairs_[unknowns_[i].place].ends[unknowns_[i].type]);
  };
  for (std::size_t i = 0; i < count; ++i) {
    const auto [type, place] = unknowns_[i];
    linked[i][i] = 1 + 1e-6;  // men's ends always equal women's, which would make it singular
    for (std::size_t other = 0; other < types_.size(); ++other) {
      const std::size_t j = unknown_of_[place][other];
      if (j != Types::none)
        linked[i][j] += pairs_[place].ties[type][other] / root_ends(i) / root_ends(j);
    }
  }
  const Matrix unlinked = inverse_of(linked);
  for (const double gain : {2.0, 1.25, 1.0}) {
    if (bears(unlinked, gain)) return gain;
  }
  return 0;
}

}  // namespace epitie
