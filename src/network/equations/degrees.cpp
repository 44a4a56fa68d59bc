#include "network/equations/degrees.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie {
namespace {

/// demand^d / d! for one degree, or summed over a kind that stands for several.
struct PoissonPart {
  double log_weight = 0;
  double mean = 0;
  double variance = 0;
};

/// The weights of the degrees from `top` up, relative to that of `top`, while they matter.
std::vector<double> tail_weights(int top, double log_demand) {
  // Past this, nearly everyone in the tail is at the limit anyway, and the weights would overflow.
  const double demand = std::min(std::exp(log_demand), 4.0 * degree_limit);
  std::vector<double> weights{1};
  double total = 1;
  for (int degree = top + 1; degree <= degree_limit && weights.back() > 1e-17 * total; ++degree) {
    total += weights.emplace_back(weights.back() * demand / degree);
  }
  return weights;
}

std::vector<PoissonPart> poisson_parts(int top, double log_demand, bool needs_tail) {
  std::vector<PoissonPart> parts(top + 1);
  for (int degree = 1; degree <= top; ++degree) {
    parts[degree] = {parts[degree - 1].log_weight + log_demand - std::log(degree), 1.0 * degree};
  }
  if (!needs_tail || std::isinf(log_demand)) return parts;
  double total = 0;
  double sum = 0;
  double squares = 0;
  double excess = 0;
  for (const double weight : tail_weights(top, log_demand)) {
    total += weight;
    sum += weight * excess;
    squares += weight * excess * excess;
    ++excess;
  }
  parts[top] = {parts[top].log_weight + std::log(total), top + sum / total,
                squares / total - (sum / total) * (sum / total)};
  return parts;
}

}  // namespace

Degrees::Degrees(const Structure& block, const Features& features, std::size_t stratum,
                 std::span<const double> coefficients, std::span<const double> log_demands)
    : chances(block.states, -infinity),
      means(block.members.size() + features.size),
      covariances(means.size(), means.size()) {
  const std::size_t first = stratum * block.states;
  const std::size_t layers = block.members.size();
  std::vector<std::vector<PoissonPart>> parts;
  for (std::size_t place = 0; place < layers; ++place) {
    const Structure::Layer& layer = block.layers[block.members[place]];
    parts.push_back(poisson_parts(layer.top_degree, log_demands[place],
                                  block.allowed[first + layer.stride * layer.top_degree] != 0));
  }
  const auto part_of = [&](std::size_t state, std::size_t place) -> const PoissonPart& {
    return parts[place][block.degree(state, block.members[place])];
  };
  for (std::size_t state = 0; state < block.states; ++state) {
    if (block.allowed[first + state] == 0) continue;
    chances[state] = features.score(first + state, coefficients);
    for (std::size_t place = 0; place < layers; ++place) {
      chances[state] += part_of(state, place).log_weight;
    }
  }
  const double highest = std::ranges::max(chances);
  double total = 0;
  for (double& chance : chances) total += chance = std::exp(chance - highest);

  std::vector<Features::Entry> values;
  for (std::size_t state = 0; state < block.states; ++state) {
    const double chance = chances[state] /= total;
    if (chance == 0) continue;
    values.clear();
    for (std::size_t place = 0; place < layers; ++place) {
      values.push_back({place, part_of(state, place).mean});
      covariances[place][place] += chance * part_of(state, place).variance;
    }
    for (const auto& [feature, value] : features.counts[first + state]) {
      values.push_back({layers + feature, value});
    }
    for (const auto& [row, value] : values) {
      means[row] += chance * value;
      for (const auto& other : values)
        covariances[row][other.feature] += chance * value * other.value;
    }
  }
  for (std::size_t row = 0; row < means.size(); ++row)
    add_scaled(covariances[row], means, -means[row]);
}

int degree_past(int top, double log_demand, double quantile) {
  const std::vector<double> weights = tail_weights(top, log_demand);
  double left = quantile * std::accumulate(weights.begin(), weights.end(), 0.0);
  std::size_t excess = 0;
  while (excess + 1 < weights.size() && (left -= weights[excess]) >= 0) ++excess;
  return top + static_cast<int>(excess);
}

}  // namespace epitie
