#include "stats/sensitivity.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

#include "stats/interval.hpp"
#include "stats/summary.hpp"

namespace epitie {
namespace {

/// Mid-ranks, centred and of length 1; all 0 if the values are equal.
Eigen::VectorXd unit_ranks(const std::vector<double>& values,
                           const std::vector<std::size_t>& rows) {
  std::vector<std::pair<double, Eigen::Index>> sorted;
  sorted.reserve(rows.size());
  for (const std::size_t row : rows) sorted.emplace_back(values[row], sorted.size());
  std::sort(sorted.begin(), sorted.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  Eigen::VectorXd ranks(rows.size());
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    for (end = first + 1; end < sorted.size() && sorted[end].first == sorted[first].first;) ++end;
    const double rank = (static_cast<double>(first + end) - static_cast<double>(rows.size())) / 2;
    for (std::size_t i = first; i < end; ++i) ranks[sorted[i].second] = rank;
  }
  return ranks.normalized();
}

RankCorrelation test_correlation(double correlation, double freedom) {
  if (std::abs(correlation) >= 1) return {correlation, correlation, correlation, 0};
  const double t = std::abs(correlation) * std::sqrt(freedom / (1 - correlation * correlation));
  const double margin = z_975 * std::sqrt((1 + correlation * correlation / 2) / (freedom - 1));
  return {correlation, std::tanh(std::atanh(correlation) - margin),
          std::tanh(std::atanh(correlation) + margin),
          2 * cdf(complement(boost::math::students_t(freedom), t))};
}

/// The inputs' ranks in some of the samples, ready to have outcomes regressed on them.
class RankRegression {
 public:
  RankRegression() = default;
  RankRegression(const std::vector<std::vector<double>>& inputs, std::vector<std::size_t> rows)
      : rows_(std::move(rows)), ranks_(rows_.size(), inputs.size()) {
    for (Eigen::Index i = 0; i < ranks_.cols(); ++i) ranks_.col(i) = unit_ranks(inputs[i], rows_);
    Eigen::MatrixXd products = ranks_.transpose() * ranks_;
    varying_ = products.diagonal();
    products.diagonal().setOnes();  // a constant input then takes no part
    const Eigen::LDLT<Eigen::MatrixXd> factors(products);
    if (factors.vectorD().minCoeff() < 1e-10) return;
    inverse_ = factors.solve(Eigen::MatrixXd::Identity(ranks_.cols(), ranks_.cols()));
  }

  const std::vector<std::size_t>& rows() const { return rows_; }

  void correlate(const std::vector<double>& outcome, std::vector<RankCorrelation>& found) const {
    const double freedom = static_cast<double>(rows_.size()) - 1 - std::round(varying_.sum());
    if (freedom < 2 || inverse_.size() == 0) return;
    const Eigen::VectorXd ranks = unit_ranks(outcome, rows_);
    const Eigen::VectorXd slopes = inverse_ * (ranks_.transpose() * ranks);
    const double unexplained = (ranks - ranks_ * slopes).squaredNorm();
    for (Eigen::Index i = 0; i < slopes.size(); ++i) {
      const double explained = slopes[i] * slopes[i] / inverse_(i, i);
      if (varying_[i] == 0 || explained + unexplained < 1e-20) continue;
      found[i] = test_correlation(
          std::copysign(std::sqrt(explained / (explained + unexplained)), slopes[i]), freedom);
    }
  }

 private:
  std::vector<std::size_t> rows_;
  Eigen::MatrixXd ranks_;
  Eigen::VectorXd varying_;
  Eigen::MatrixXd inverse_;
};

/// The outcome at a block's points, and the variance that chance adds to each.
struct SobolBlock {
  const double* values = nullptr;
  const double* noise = nullptr;

  double noise_at(std::size_t point) const { return noise != nullptr ? noise[point] : 0; }
};

/// First-order indices, then total ones, from these blocks.
std::vector<double> estimate_sobol(const std::vector<SobolBlock>& blocks, std::size_t inputs) {
  const double origin = blocks.front().values[0];
  double mean = 0;
  for (const SobolBlock& block : blocks)
    mean += (block.values[0] - origin) + (block.values[1] - origin);
  mean = origin + mean / static_cast<double>(2 * blocks.size());
  double variance = 0;
  std::vector<double> indices(2 * inputs);
  for (const SobolBlock& each : blocks) {
    const double* block = each.values;
    variance -= (each.noise_at(0) + each.noise_at(1)) / 2;
    variance += (std::pow(block[0] - mean, 2) + std::pow(block[1] - mean, 2)) / 2;
    for (std::size_t i = 0; i < inputs; ++i) {
      const double change = block[i + 2] - block[0];
      indices[i] += (block[1] - mean) * change;
      indices[inputs + i] += (change * change - each.noise_at(0) - each.noise_at(i + 2)) / 2;
    }
  }
  for (double& index : indices) index = variance > 0 ? index / variance : missing;
  return indices;
}

}  // namespace

std::vector<std::vector<RankCorrelation>> partial_rank_correlations(
    const std::vector<std::vector<double>>& inputs,
    const std::vector<std::vector<double>>& outcomes) {
  std::vector<std::vector<RankCorrelation>> found;
  RankRegression regression;
  for (const std::vector<double>& outcome : outcomes) {
    found.emplace_back(inputs.size());
    std::vector<std::size_t> rows(outcome.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(outcome[row]); });
    if (rows.empty() || inputs.empty()) continue;
    if (rows != regression.rows()) regression = RankRegression(inputs, std::move(rows));
    regression.correlate(outcome, found.back());
  }
  return found;
}

std::vector<SobolIndex> sobol_indices(const std::vector<double>& outcome, std::size_t inputs,
                                      Random& random, const std::vector<double>& noise) {
  constexpr int resamples = 400;
  std::vector<SobolBlock> blocks;
  for (std::size_t start = 0; start + inputs + 2 <= outcome.size(); start += inputs + 2) {
    const double* block = &outcome[start];
    if (std::isnan(std::accumulate(block, block + inputs + 2, 0.0))) continue;
    blocks.push_back({block, noise.empty() ? nullptr : &noise[start]});
  }
  std::vector<SobolIndex> indices(inputs);
  if (blocks.size() < 2) return indices;

  std::vector<std::vector<double>> again(2 * inputs);
  std::vector<SobolBlock> drawn(blocks.size());
  for (int round = 0; round < resamples; ++round) {
    for (SobolBlock& block : drawn) block = blocks[random.below(blocks.size())];
    const std::vector<double> estimates = estimate_sobol(drawn, inputs);
    for (std::size_t i = 0; i < estimates.size(); ++i) again[i].push_back(estimates[i]);
  }
  const std::vector<double> estimates = estimate_sobol(blocks, inputs);
  for (std::size_t i = 0; i < inputs; ++i) {
    const Summary first = summarise(again[i]);
    const Summary total = summarise(again[inputs + i]);
    indices[i] = {estimates[i],          first.q025, first.q975,
                  estimates[inputs + i], total.q025, total.q975};
  }
  return indices;
}

}  // namespace epitie
