#include "stats/uncertainty.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie {
namespace {

struct SampleMeans {
  Eigen::MatrixXd means;  ///< a row for each sample
  Eigen::MatrixXd noise;  ///< the covariance that chance gives a row
  double noise_freedom = 0;

  Eigen::MatrixXd centred() const { return means.rowwise() - means.colwise().mean(); }
};

/// Leaves out runs in which any variable is missing, and samples with no other runs.
SampleMeans sample_means(const std::vector<SampledRuns::Runs>& variables, std::size_t replicates) {
  const auto width = static_cast<Eigen::Index>(variables.size());
  const std::size_t samples = variables[0].size() / replicates;
  SampleMeans found{Eigen::MatrixXd(samples, width), Eigen::MatrixXd::Zero(width, width)};
  Eigen::MatrixXd runs(replicates, width);
  Eigen::Index kept = 0;
  double replicated = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    Eigen::Index count = 0;
    for (std::size_t run = sample * replicates; run < (sample + 1) * replicates; ++run) {
      for (Eigen::Index i = 0; i < width; ++i) runs(count, i) = variables[i][run];
      if (!runs.row(count).hasNaN()) ++count;
    }
    if (count == 0) continue;
    found.means.row(kept++) = runs.row(0);
    if (count == 1) continue;
    // Departures from the first run, so that equal runs have exactly their value and no noise.
    Eigen::MatrixXd departures = runs.topRows(count).rowwise() - runs.row(0);
    const Eigen::RowVectorXd shift = departures.colwise().mean();
    found.means.row(kept - 1) += shift;
    departures.rowwise() -= shift;
    found.noise += departures.transpose() * departures / static_cast<double>(count * (count - 1));
    found.noise_freedom += static_cast<double>(count - 1);
    ++replicated;
  }
  found.means.conservativeResize(kept, width);
  if (replicated > 0) found.noise /= replicated;
  return found;
}

/// Works along the directions in which both the samples' covariance and the noise are diagonal.
void remove_noise(SampleMeans& samples) {
  if (samples.means.rows() < 2 || samples.noise.isZero(0)) return;
  const auto freedom = static_cast<double>(samples.means.rows() - 1);
  const Eigen::MatrixXd centred = samples.centred();
  const Eigen::VectorXd sds = centred.colwise().norm() / std::sqrt(freedom);
  const Eigen::VectorXd inverse_sds = (sds.array() > 0).select(sds.cwiseInverse(), 0);
  const Eigen::MatrixXd standard = centred * inverse_sds.asDiagonal();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> total(standard.transpose() * standard /
                                                             freedom);
  const Eigen::VectorXd roots = total.eigenvalues().cwiseMax(0).cwiseSqrt();
  const Eigen::VectorXd inverse_roots = (roots.array() > 1e-6).select(roots.cwiseInverse(), 0);
  const Eigen::MatrixXd whiten =
      inverse_sds.asDiagonal() * total.eigenvectors() * inverse_roots.asDiagonal();
  const Eigen::MatrixXd restore =
      roots.asDiagonal() * total.eigenvectors().transpose() * sds.asDiagonal();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> noise(whiten.transpose() * samples.noise *
                                                             whiten);
  // The share that is noise is itself estimated, so no less than its standard error is kept.
  const double relative_error = std::sqrt(2 / freedom + 2 / samples.noise_freedom);
  const Eigen::ArrayXd shares = noise.eigenvalues().array().max(0).min(1);
  const Eigen::VectorXd taken = 1 - (1 - shares).max(relative_error * shares).min(1).sqrt();
  samples.means -= centred * (whiten * noise.eigenvectors() * taken.asDiagonal() *
                              noise.eigenvectors().transpose() * restore);
}

/// At position `share` x (n + 1), so that on average that share of new draws lies below it. R's
/// default would give an interval from 100 samples a coverage of 93%.
double covering_quantile(std::vector<double>& values, double share) {
  const auto count = static_cast<double>(values.size());
  const double position = std::clamp(share * (count + 1) - 1, 0.0, count - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, values.end());
  const double part = position - std::floor(position);
  const double next = part > 0 ? *std::min_element(below + 1, values.end()) : *below;
  const double value = *below + part * (next - *below);
  return std::isfinite(value) ? value : missing;
}

UncertaintyInterval middle_95(std::vector<double> values) {
  if (values.size() < 2) return {};
  return {.low = covering_quantile(values, 0.025), .high = covering_quantile(values, 0.975)};
}

double dot_product(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void remove_component(std::vector<double>& values, const std::vector<double>& unit) {
  const double along = dot_product(values, unit);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] -= along * unit[i];
}

/// Adds what is new in `term` to an orthonormal basis, and says whether anything was.
bool extend_basis(std::vector<std::vector<double>>& basis, std::vector<double> term) {
  const double before = dot_product(term, term);
  for (const std::vector<double>& unit : basis) remove_component(term, unit);
  const double after = dot_product(term, term);
  if (!(after > 1e-14 * before)) return false;
  for (double& value : term) value /= std::sqrt(after);
  basis.push_back(std::move(term));
  return true;
}

/// Linear terms, then squares, then products, for as long as each has three samples.
std::vector<std::vector<double>> input_surface(const std::vector<std::vector<double>>& inputs) {
  const std::size_t samples = std::min<std::size_t>(inputs[0].size(), 2000);
  const std::size_t most_terms = std::min<std::size_t>(samples / 3, 100);
  if (inputs.size() + 1 > most_terms) return {};
  std::vector<std::vector<double>> basis;
  extend_basis(basis, std::vector(samples, 1.0));
  for (const std::vector<double>& input : inputs) {
    extend_basis(basis, {input.begin(), input.begin() + static_cast<std::ptrdiff_t>(samples)});
  }
  const std::size_t linear = basis.size();
  for (std::size_t gap = 0; gap < linear; ++gap) {
    for (std::size_t i = 1; i + gap < linear && basis.size() < most_terms; ++i) {
      std::vector<double> product = basis[i];
      for (std::size_t row = 0; row < samples; ++row) product[row] *= basis[i + gap][row];
      extend_basis(basis, std::move(product));
    }
  }
  return basis;
}

}  // namespace

SampledRuns SampledRuns::exact(std::size_t replicates) {
  SampledRuns runs(replicates);
  runs.random_ = false;
  return runs;
}

SampledRuns::SampledRuns(std::size_t replicates, const std::vector<std::vector<double>>& inputs)
    : replicates_(replicates) {
  if (replicates == 1 && !inputs.empty()) surface_ = input_surface(inputs);
}

/// What a smooth function of the inputs leaves unexplained: the noise, and any misfit.
double SampledRuns::unexplained_share(Runs runs) const {
  if (surface_.empty()) return missing;
  const Runs first = runs.first(surface_[0].size());
  std::vector<double> rest(first.begin(), first.end());
  if (std::adjacent_find(rest.begin(), rest.end(), std::not_equal_to<>()) == rest.end()) return 0;
  remove_component(rest, surface_[0]);
  const double variance = dot_product(rest, rest) / static_cast<double>(rest.size() - 1);
  for (std::size_t i = 1; i < surface_.size(); ++i) remove_component(rest, surface_[i]);
  return std::min(
      dot_product(rest, rest) / static_cast<double>(rest.size() - surface_.size()) / variance, 1.0);
}

double SampledRuns::noise_share(Runs runs) const {
  if (!random_) return 0;
  if (replicates_ == 1) return unexplained_share(runs);
  const SampleMeans samples = sample_means({runs}, replicates_);
  if (samples.means.rows() < 2 || samples.noise_freedom == 0) return missing;
  if (samples.noise(0, 0) == 0) return 0;
  const auto freedom = static_cast<double>(samples.means.rows() - 1);
  return std::min(samples.noise(0, 0) * freedom / samples.centred().squaredNorm(), 1.0);
}

std::vector<std::vector<double>> SampledRuns::without_noise(
    const std::vector<Runs>& variables) const {
  SampleMeans samples = sample_means(variables, replicates_);
  remove_noise(samples);
  std::vector<std::vector<double>> values;
  values.reserve(variables.size());
  for (const auto& column : samples.means.colwise()) {
    values.emplace_back(column.begin(), column.end());
  }
  return values;
}

UncertaintyInterval SampledRuns::of_mean(Runs runs) const {
  UncertaintyInterval interval = middle_95(std::move(without_noise({runs})[0]));
  interval.noise_share = noise_share(runs);
  return interval;
}

UncertaintyInterval SampledRuns::of_quotient(Runs top, Runs bottom, bool is_price) const {
  constexpr double endless = std::numeric_limits<double>::infinity();
  const std::vector<std::vector<double>> samples = without_noise({top, bottom});
  std::vector<double> ratios;
  double lacking = 0;
  for (std::size_t i = 0; i < samples[0].size(); ++i) {
    if (samples[1][i] > 0) {
      ratios.push_back(samples[0][i] / samples[1][i]);
      continue;
    }
    ++lacking;
    if (is_price) ratios.push_back(endless);
    if (!is_price && samples[0][i] != 0) ratios.push_back(std::copysign(endless, samples[0][i]));
  }
  UncertaintyInterval interval = middle_95(std::move(ratios));
  interval.no_divisor = lacking / static_cast<double>(samples[0].size());

  // To first order, a ratio varies as its top less the overall ratio times its bottom.
  const double overall = std::accumulate(samples[0].begin(), samples[0].end(), 0.0) /
                         std::accumulate(samples[1].begin(), samples[1].end(), 0.0);
  if (!std::isfinite(overall)) return interval;
  std::vector<double> departures(top.size());
  for (std::size_t i = 0; i < top.size(); ++i) departures[i] = top[i] - overall * bottom[i];
  interval.noise_share = noise_share(departures);
  return interval;
}

UncertaintyInterval SampledRuns::of_ratio(Runs top, Runs bottom) const {
  return of_quotient(top, bottom, false);
}

UncertaintyInterval SampledRuns::of_price(Runs cost, Runs gain) const {
  return of_quotient(cost, gain, true);
}

}  // namespace epitie
