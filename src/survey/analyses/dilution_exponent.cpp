#include "survey/analyses/dilution_exponent.hpp"

#include <algorithm>
#include <utility>

namespace epitie::survey {

DilutionExponent::DilutionExponent(std::vector<PartneredMonth> months)
    : months_(std::move(months)) {
  for (const auto& [degree, male] : months_) ties_by_degree_[male ? 1 : 0][degree] += degree;
  auto& [women, men] = ties_by_degree_;
  one_sex_ = women.empty() || men.empty();
  if (women.empty()) women = men;
  if (men.empty()) men = women;
}

Interval DilutionExponent::by_own_degree(CountData data) const {
  Predictor& slope = data.predictors.emplace_back(Predictor{"degree"});
  for (const PartneredMonth& month : months_) {
    data.offsets.push_back(std::log(month.degree));
    slope.values.push_back(-std::log(month.degree));
  }
  const CountFit fit = fit_counts(data);
  return normal_interval(fit.estimates[fit.predictors() - 1], fit.se(fit.predictors() - 1));
}

// Gauss-Newton: the log of the expected acts at the current k is an offset, and its derivative by
// k a predictor, whose coefficient is the next step.
Interval DilutionExponent::by_busier_end(CountData data) const {
  const std::size_t last = data.predictors.size();
  std::vector<double>& slopes = data.predictors.emplace_back(Predictor{"degree"}).values;
  slopes.resize(months_.size());
  data.offsets.resize(months_.size());
  double k = 0;
  CountFit fit;
  for (int round = 0; round < 30 && std::abs(k) < 5; ++round) {
    for (std::size_t row = 0; row < months_.size(); ++row) {
      double all = 0;
      double diluted = 0;
      double derivative = 0;
      for (const auto& [partner_degree, ties] : ties_by_degree_[months_[row].male ? 0 : 1]) {
        const double log_busier = std::log(std::max(months_[row].degree, partner_degree));
        const double acts = ties * std::exp(-k * log_busier);
        all += ties;
        diluted += acts;
        derivative -= acts * log_busier;
      }
      data.offsets[row] = std::log(months_[row].degree * diluted / all);
      slopes[row] = derivative / diluted;
    }
    fit = fit_counts(data, round == 0 ? nullptr : &fit);
    const double step = std::exchange(fit.estimates[last], 0);
    k += step;
    if (std::abs(step) < 1e-4) return normal_interval(k, fit.se(last));
  }
  return {};
}

}  // namespace epitie::survey
