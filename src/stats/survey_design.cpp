#include "stats/survey_design.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

namespace epitie {
namespace {

/// The chain rule, given the derivatives by `a` and by `b`.
Linearised chain(double value, const Linearised& a, double by_a, const Linearised& b, double by_b) {
  Linearised result(value);
  result.scores.resize(std::max(a.scores.size(), b.scores.size()));
  for (std::size_t i = 0; i < a.scores.size(); ++i) result.scores[i] += by_a * a.scores[i];
  for (std::size_t i = 0; i < b.scores.size(); ++i) result.scores[i] += by_b * b.scores[i];
  return result;
}

}  // namespace

Linearised Linearised::total(std::vector<double> terms) {
  Linearised result(std::accumulate(terms.begin(), terms.end(), 0.0));
  result.scores = std::move(terms);
  return result;
}

Linearised operator+(const Linearised& a, const Linearised& b) {
  return chain(a.value + b.value, a, 1, b, 1);
}

Linearised operator-(const Linearised& a, const Linearised& b) {
  return chain(a.value - b.value, a, 1, b, -1);
}

Linearised operator*(const Linearised& a, const Linearised& b) {
  return chain(a.value * b.value, a, b.value, b, a.value);
}

Linearised operator/(const Linearised& a, const Linearised& b) {
  if (b.value == 0) return missing;
  const double ratio = a.value / b.value;
  return chain(ratio, a, 1 / b.value, b, -ratio / b.value);
}

SurveyDesign::SurveyDesign(std::span<const std::size_t> strata,
                           std::span<const std::size_t> clusters)
    : cluster_of_row_(strata.size()) {
  std::vector<std::size_t> order(strata.size());
  std::iota(order.begin(), order.end(), 0);
  const auto place = [&](std::size_t row) { return std::pair(strata[row], clusters[row]); };
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return place(a) < place(b); });
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || strata[order[i]] != strata[order[i - 1]]) clusters_in_stratum_.push_back(0);
    if (i == 0 || place(order[i]) != place(order[i - 1])) {
      ++clusters_in_stratum_.back();
      stratum_of_cluster_.push_back(clusters_in_stratum_.size() - 1);
    }
    cluster_of_row_[order[i]] = stratum_of_cluster_.size() - 1;
  }
}

std::size_t SurveyDesign::lonely_strata() const {
  return std::count(clusters_in_stratum_.begin(), clusters_in_stratum_.end(), 1);
}

SurveyDesign::Spread SurveyDesign::spread(std::vector<ClusterTotal> scores) const {
  if (scores.empty() || stratum_of_cluster_.size() < 2) return {};
  std::stable_sort(scores.begin(), scores.end(), [](const ClusterTotal& a, const ClusterTotal& b) {
    return a.cluster < b.cluster;
  });
  Spread result;
  double variance = 0;
  std::vector<double> totals;
  for (std::size_t i = 0; i < scores.size();) {
    const std::size_t stratum = stratum_of_cluster_[scores[i].cluster];
    totals.clear();
    for (; i < scores.size() && stratum_of_cluster_[scores[i].cluster] == stratum; ++i) {
      if (totals.empty() || scores[i].cluster != scores[i - 1].cluster) totals.push_back(0);
      totals.back() += scores[i].total;
    }
    const auto count = static_cast<double>(clusters_in_stratum_[stratum]);
    // The scores of a mean or a ratio add to 0, which is thus the overall mean.
    const double centre =
        count > 1 ? std::accumulate(totals.begin(), totals.end(), 0.0) / count : 0;
    double squares = (count - static_cast<double>(totals.size())) * centre * centre;
    for (const double total : totals) squares += (total - centre) * (total - centre);
    variance += count > 1 ? squares * count / (count - 1) : squares;
    result.degrees_of_freedom += totals.size() - 1;
  }
  result.se = std::sqrt(variance);
  return result;
}

double SurveyDesign::standard_error(const Linearised& statistic) const {
  std::vector<ClusterTotal> scores(statistic.scores.empty() ? 0 : stratum_of_cluster_.size());
  for (std::size_t row = 0; row < statistic.scores.size(); ++row) {
    ClusterTotal& sum = scores[cluster_of_row_[row]];
    sum = {cluster_of_row_[row], sum.total + statistic.scores[row]};
  }
  return spread(std::move(scores)).se;
}

Interval SurveyDesign::mean(std::span<const std::size_t> rows, std::span<const double> values,
                            std::span<const double> weights, bool share) const {
  double weight = 0;
  double sum = 0;
  for (const std::size_t row : rows) {
    weight += weights[row];
    sum += weights[row] * values[row];
  }
  if (weight == 0) return {};
  const double mean = sum / weight;
  std::vector<ClusterTotal> scores;
  scores.reserve(rows.size());
  for (const std::size_t row : rows) {
    scores.push_back({cluster_of_row_[row], weights[row] * (values[row] - mean) / weight});
  }
  const bool one_cluster = std::all_of(scores.begin(), scores.end(), [&](const ClusterTotal& s) {
    return s.cluster == scores.front().cluster;
  });
  if (one_cluster) return {mean};
  const auto [se, freedom] = spread(std::move(scores));
  if (freedom == 0) return {mean, se};
  const double margin = se * quantile(boost::math::students_t(static_cast<double>(freedom)), 0.975);
  if (!share) return {mean, se, mean - margin, mean + margin};
  if (mean <= 0 || mean >= 1) return {mean, se};
  const double odds_against = (1 - mean) / mean;
  const double factor = std::exp(margin / (mean * (1 - mean)));
  return {mean, se, 1 / (1 + odds_against * factor), 1 / (1 + odds_against / factor)};
}

}  // namespace epitie
