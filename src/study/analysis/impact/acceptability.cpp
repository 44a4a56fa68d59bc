#include "study/analysis/impact/acceptability.hpp"

#include <algorithm>
#include <cmath>

namespace epitie::study {
namespace {

/// By arm and sample, with the baseline's zeros first.
struct ArmGains {
  std::vector<std::vector<double>> costs, dalys;

  std::size_t arms() const { return costs.size(); }
  std::size_t samples() const { return costs[0].size(); }
};

/// 0, and round numbers about a quarter apart over the prices at which choices between arms turn.
std::vector<double> spanning_thresholds(const ArmGains& gains) {
  double lowest = infinity;
  double highest = 0;
  for (std::size_t one = 1; one < gains.arms(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      std::vector<double> prices;
      for (std::size_t i = 0; i < std::min<std::size_t>(gains.samples(), 1000); ++i) {
        const double price = (gains.costs[one][i] - gains.costs[other][i]) /
                             (gains.dalys[one][i] - gains.dalys[other][i]);
        if (price > 0 && std::isfinite(price)) prices.push_back(price);
      }
      const Summary spread = summarise(std::move(prices));
      lowest = std::fmin(lowest, std::fmax(spread.q025, spread.median / 100));
      highest = std::fmax(highest, std::fmin(spread.q975, spread.median * 100));
    }
  }
  if (highest == 0) return {0, 10, 100, 1000, 10'000, 100'000};
  std::vector<double> thresholds{0};
  for (auto power = static_cast<int>(std::floor(std::log10(lowest))) - 2;; ++power) {
    for (const double digits : {10, 12, 15, 20, 25, 30, 40, 50, 60, 80}) {
      const double value =
          power < 0 ? digits / std::pow(10.0, -power) : digits * std::pow(10.0, power);
      if (value >= lowest / 1.5) thresholds.push_back(value);
      if (value >= highest * 1.2) return thresholds;
    }
  }
}

}  // namespace

std::vector<Table> acceptability(const std::vector<Purchase>& purchases,
                                 const SampledRuns& sampling, std::vector<double> thresholds) {
  std::vector<SampledRuns::Runs> variables;
  for (const Purchase& each : purchases) {
    variables.insert(variables.end(), {each.extra_cost, each.dalys_averted});
  }
  std::vector<std::vector<double>> samples = sampling.without_noise(variables);
  const std::vector<double> zeros(samples[0].size());
  ArmGains gains{{zeros}, {zeros}};
  for (std::size_t i = 0; i < samples.size(); ++i) {
    (i % 2 == 0 ? gains.costs : gains.dalys).push_back(std::move(samples[i]));
  }
  if (thresholds.empty()) thresholds = spanning_thresholds(gains);

  std::vector<Table> tables(gains.arms(),
                            Table({"threshold", "cost_effective", "best", "net_benefit", "n"}));
  const auto count = static_cast<double>(gains.samples());
  for (const double threshold : thresholds) {
    std::vector<double> worthwhile(gains.arms()), best(gains.arms()), total(gains.arms());
    std::vector<double> benefits(gains.arms());
    for (std::size_t i = 0; i < gains.samples(); ++i) {
      for (std::size_t arm = 0; arm < gains.arms(); ++arm) {
        benefits[arm] = threshold * gains.dalys[arm][i] - gains.costs[arm][i];
        worthwhile[arm] += benefits[arm] > 0 ? 1 : 0;
        total[arm] += benefits[arm];
      }
      // The baseline stands unless something is better; alternatives that tie share the sample.
      const double most = *std::max_element(benefits.begin(), benefits.end());
      const auto tied = static_cast<double>(std::count(benefits.begin(), benefits.end(), most));
      best[0] += most > 0 ? 0 : 1;
      for (std::size_t arm = 1; most > 0 && arm < gains.arms(); ++arm) {
        best[arm] += benefits[arm] == most ? 1 / tied : 0;
      }
    }
    for (std::size_t arm = 0; arm < gains.arms(); ++arm) {
      tables[arm].add_row({threshold, arm == 0 ? missing : worthwhile[arm] / count,
                           best[arm] / count, total[arm] / count, count});
    }
  }
  return tables;
}

}  // namespace epitie::study
