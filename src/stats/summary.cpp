#include "stats/summary.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace epitie {
namespace {

/// Sums departures from the first value, so that equal values give exactly that value.
double shifted_mean(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value - values.front();
  return values.front() + sum / static_cast<double>(values.size());
}

double sample_covariance(const std::vector<double>& a, const std::vector<double>& b) {
  const double mean_a = shifted_mean(a);
  const double mean_b = shifted_mean(b);
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - mean_a) * (b[i] - mean_b);
  return sum / static_cast<double>(a.size() - 1);
}

double sorted_quantile(const std::vector<double>& sorted, double share) {
  const double position = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const double next = sorted[std::min(below + 1, sorted.size() - 1)];
  return sorted[below] + (position - static_cast<double>(below)) * (next - sorted[below]);
}

double student_975(std::size_t count) {
  return quantile(boost::math::students_t(static_cast<double>(count - 1)), 0.975);
}

}  // namespace

Summary summarise(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) return {};
  std::sort(values.begin(), values.end());
  return {.mean = shifted_mean(values),
          .sd = values.size() > 1 ? std::sqrt(sample_covariance(values, values)) : missing,
          .q025 = sorted_quantile(values, 0.025),
          .q25 = sorted_quantile(values, 0.25),
          .median = sorted_quantile(values, 0.5),
          .q75 = sorted_quantile(values, 0.75),
          .q975 = sorted_quantile(values, 0.975),
          .n = values.size()};
}

PairedEstimate paired_difference(std::span<const double> a, std::span<const double> b) {
  std::vector<double> differences(a.size());
  std::transform(a.begin(), a.end(), b.begin(), differences.begin(), std::minus<>());
  const Summary summary = summarise(std::move(differences));
  if (summary.n < 2) return {.value = summary.mean, .n = summary.n};
  const double margin = student_975(summary.n) * summary.sd / std::sqrt(summary.n);
  return {summary.mean, summary.mean - margin, summary.mean + margin, summary.n};
}

PairedEstimate paired_ratio(std::span<const double> a, std::span<const double> b) {
  std::vector<double> top;
  std::vector<double> bottom;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i]) || std::isnan(b[i])) continue;
    top.push_back(a[i]);
    bottom.push_back(b[i]);
  }
  PairedEstimate ratio{.n = top.size()};
  const double divisor = top.empty() ? 0 : shifted_mean(bottom);
  if (divisor == 0) return ratio;
  ratio.value = shifted_mean(top) / divisor;
  if (ratio.n < 2) return ratio;

  // The shifts d for which a t-test accepts that (top - (ratio + d) bottom) has mean 0.
  for (std::size_t i = 0; i < ratio.n; ++i) top[i] -= ratio.value * bottom[i];
  const double scale = std::pow(student_975(ratio.n), 2) / static_cast<double>(ratio.n);
  const double lead = divisor * divisor - scale * sample_covariance(bottom, bottom);
  if (lead <= 0) return ratio;
  const double tilt = scale * sample_covariance(top, bottom);
  const double root = std::sqrt(tilt * tilt + lead * scale * sample_covariance(top, top));
  ratio.low = ratio.value - (tilt + root) / lead;
  ratio.high = ratio.value - (tilt - root) / lead;
  return ratio;
}

}  // namespace epitie
