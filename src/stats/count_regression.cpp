#include "stats/count_regression.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <map>

#include "core/error.hpp"

namespace epitie {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double most_log_theta = 14;

/// Nodes and weights for a standard normal variable (Golub and Welsch 1969).
struct NormalQuadrature {
  explicit NormalQuadrature(Index count) {
    Eigen::SelfAdjointEigenSolver<MatrixXd> solver;
    solver.computeFromTridiagonal(
        VectorXd::Zero(count),
        VectorXd::LinSpaced(count - 1, 1, static_cast<double>(count - 1)).cwiseSqrt());
    nodes = solver.eigenvalues();
    weights = solver.eigenvectors().row(0).transpose().array().square();
  }
  ArrayXd nodes;
  ArrayXd weights;
};

struct Likelihood {
  double value = 0;
  VectorXd gradient;
  MatrixXd information;
};

/// The marginal likelihood. An intercept is sd * z with z standard normal, so sd may reach 0.
/// Derivatives are posterior moments of the derivatives given z (Louis 1982).
class CountLikelihood {
 public:
  CountLikelihood(const CountData& data, const MatrixXd& design)
      : data_(data), design_(design), terms_(design.rows()), rule_(data.groups.empty() ? 1 : 25) {
    for (std::size_t row = 0; row < data.counts.size(); ++row) {
      const std::size_t group = data.groups.empty() ? 0 : data.groups[row];
      if (group >= members_.size()) members_.resize(group + 1);
      members_[group].push_back(static_cast<Index>(row));
      ++frequencies_[data.counts[row]];
    }
  }

  Likelihood at(const VectorXd& point) {
    theta_ = std::exp(point[terms_]);
    sd_ = point[terms_ + 1];
    linear_ = design_.transpose() * point.head(terms_);
    for (std::size_t row = 0; row < data_.offsets.size(); ++row) {
      linear_[static_cast<Index>(row)] += data_.offsets[row];
    }
    Likelihood sum{0, VectorXd::Zero(terms_ + 2), MatrixXd::Zero(terms_ + 2, terms_ + 2)};
    add_gamma_terms(sum);
    for (const std::vector<Index>& rows : members_) add_group(rows, sum);
    return sum;
  }

 private:
  /// The part that depends on the counts and theta alone.
  void add_gamma_terms(Likelihood& sum) const {
    using boost::math::digamma;
    using boost::math::trigamma;
    for (const auto& [count, times] : frequencies_) {
      const double slope = theta_ * (digamma(count + theta_) - digamma(theta_)) - count;
      const double bend = theta_ * theta_ * (trigamma(count + theta_) - trigamma(theta_));
      sum.value += times * (std::lgamma(count + theta_) - std::lgamma(theta_) -
                            std::lgamma(count + 1) - count * std::log(theta_));
      sum.gradient[terms_] += times * slope;
      sum.information(terms_, terms_) -= times * (slope + count + bend);
    }
  }

  /// The quadrature's nodes in z, centred on the posterior mode, and their scale.
  std::pair<ArrayXd, double> adapted_nodes(const std::vector<Index>& rows) const {
    double z = 0;
    double curvature = 1;
    double low = -1e3;
    double high = 1e3;
    for (int step = 0; step < 200; ++step) {
      double slope = -z;
      curvature = 1;
      for (const Index row : rows) {
        const double share = 1 / (1 + theta_ * std::exp(-linear_[row] - sd_ * z));
        const double size = data_.counts[row] + theta_;
        slope += sd_ * (data_.counts[row] - size * share);
        curvature += sd_ * sd_ * size * share * (1 - share);
      }
      const double move = std::clamp(slope / curvature, -1.0, 1.0);
      if (!(std::abs(move) > 1e-9)) break;
      (slope > 0 ? low : high) = z;
      z = z + move > low && z + move < high ? z + move : (low + high) / 2;
    }
    const double scale = 1 / std::sqrt(curvature);
    return {z + scale * rule_.nodes, scale};
  }

  void add_group(const std::vector<Index>& rows, Likelihood& sum) const {
    const auto [z, scale] = adapted_nodes(rows);
    const Index nodes = z.size();
    ArrayXd log_mass = (scale * rule_.weights).log() + (rule_.nodes.square() - z.square()) / 2;
    MatrixXd scores = MatrixXd::Zero(terms_ + 2, nodes);
    MatrixXd shares(nodes, rows.size());  // mean / (mean + theta)
    ArrayXd by_theta = ArrayXd::Zero(nodes);
    for (Index i = 0; i < shares.cols(); ++i) {
      const double count = data_.counts[rows[i]];
      for (Index k = 0; k < nodes; ++k) {
        const double log_mean = linear_[rows[i]] + sd_ * z[k];
        const double odds = std::exp(log_mean) / theta_;
        const double log_rise = std::log1p(odds);
        shares(k, i) = odds / (1 + odds);
        const double residual = count - (count + theta_) * shares(k, i);
        log_mass[k] += count * log_mean - (count + theta_) * log_rise;
        scores.col(k).head(terms_) += residual * design_.col(rows[i]);
        scores(terms_, k) += (count + theta_) * shares(k, i) - theta_ * log_rise;
        scores(terms_ + 1, k) += residual * z[k];
        by_theta[k] += theta_ * (log_rise - shares(k, i));
      }
    }
    const double peak = log_mass.maxCoeff();
    ArrayXd mass = (log_mass - peak).exp();
    sum.value += peak + std::log(mass.sum());
    mass /= mass.sum();
    const VectorXd mean_score = scores * mass.matrix();
    sum.gradient += mean_score;
    scores.colwise() -= mean_score;
    sum.information -= scores * mass.matrix().asDiagonal() * scores.transpose();
    sum.information(terms_, terms_) += (mass * by_theta).sum();
    for (Index i = 0; i < shares.cols(); ++i) {
      add_row_information(rows[i], shares.col(i).data(), z, mass, sum.information);
    }
  }

  void add_row_information(Index row, const double* shares, const ArrayXd& z, const ArrayXd& mass,
                           MatrixXd& information) const {
    // Expected curvature in the log mean, and across the log mean and log theta, by power of z.
    std::array<double, 3> mean{};
    std::array<double, 2> cross{};
    for (Index k = 0; k < z.size(); ++k) {
      const double bend = mass[k] * (data_.counts[row] + theta_) * shares[k] * (1 - shares[k]);
      const double twist = mass[k] * theta_ * shares[k] - bend;
      mean = {mean[0] + bend, mean[1] + bend * z[k], mean[2] + bend * z[k] * z[k]};
      cross = {cross[0] + twist, cross[1] + twist * z[k]};
    }
    // Only the lower triangle is kept.
    const auto x = design_.col(row);
    for (Index j = 0; j < terms_; ++j) {
      information.col(j).head(terms_) += mean[0] * x[j] * x;
      information(terms_, j) += cross[0] * x[j];
      information(terms_ + 1, j) += mean[1] * x[j];
    }
    information(terms_, terms_) -= cross[0];
    information(terms_ + 1, terms_) += cross[1];
    information(terms_ + 1, terms_ + 1) += mean[2];
  }

  const CountData& data_;
  const MatrixXd& design_;  ///< a column for each row of data
  Index terms_;
  NormalQuadrature rule_;
  std::vector<std::vector<Index>> members_;
  std::map<double, double> frequencies_;
  VectorXd linear_;
  double theta_ = 1;
  double sd_ = 0;
};

/// Replaces the predictors by uncorrelated ones of unit size (Gram-Schmidt), which makes the search
/// independent of their units. Returns the matrix that turns the new coefficients into the old.
MatrixXd standardise(const CountData& data, MatrixXd& design) {
  const auto terms = static_cast<Index>(data.predictors.size());
  const auto rows = static_cast<double>(data.counts.size());
  design.resize(terms, static_cast<Index>(data.counts.size()));
  MatrixXd back = MatrixXd::Identity(terms + 2, terms + 2);
  for (Index j = 0; j < terms; ++j) {
    VectorXd values = VectorXd::Map(data.predictors[j].values.data(), design.cols());
    const double before = values.norm();
    for (Index i = 0; i < j; ++i) {
      const double overlap = design.row(i).dot(values) / rows;
      values -= overlap * design.row(i).transpose();
      back.col(j) -= overlap * back.col(i);
    }
    if (!(values.norm() > 1e-8 * before)) {
      throw InputError("the term {} is constant or follows from the terms before it; leave it out",
                       data.predictors[j].name);
    }
    const double size = values.norm() / std::sqrt(rows);
    design.row(j) = values / size;
    back.col(j) /= size;
  }
  return back;
}

VectorXd first_guess(const CountData& data, const MatrixXd& design) {
  VectorXd logs(design.cols());
  for (Index row = 0; row < logs.size(); ++row) {
    logs[row] = std::log(data.counts[row] + 0.5) - (data.offsets.empty() ? 0 : data.offsets[row]);
  }
  VectorXd point(design.rows() + 2);
  point << design * logs / static_cast<double>(logs.size()), 0, data.groups.empty() ? 0 : 0.5;
  return point;
}

void hold_fixed(Likelihood& here, Index index) {
  here.gradient[index] = 0;
  here.information.row(index).setZero();
  here.information.col(index).setZero();
  here.information(index, index) = 1;
}

/// Newton's step, bent toward the gradient where the surface is not concave.
VectorXd ascent_step(const Likelihood& here) {
  const MatrixXd unit = MatrixXd::Identity(here.gradient.size(), here.gradient.size());
  Eigen::LLT<MatrixXd> factor(here.information);
  for (int power = -10; factor.info() != Eigen::Success && power < 40; ++power) {
    factor.compute(here.information + std::pow(3.0, power) * unit);
  }
  const VectorXd step = factor.solve(here.gradient);
  return step / std::max(1.0, step.lpNorm<Eigen::Infinity>() / 2);
}

/// Moves `point` to the maximum, and returns the likelihood there.
Likelihood maximise(CountLikelihood& likelihood, VectorXd& point, bool grouped) {
  const Index theta = point.size() - 2;
  Likelihood here = likelihood.at(point);
  for (int round = 0; round < 200 && std::isfinite(here.value); ++round) {
    if (!grouped) hold_fixed(here, theta + 1);
    if (point[theta] >= most_log_theta) hold_fixed(here, theta);
    const VectorXd step = ascent_step(here);
    const double promised = step.dot(here.gradient);
    if (promised < 1e-10) return here;
    bool climbed = false;
    for (int halvings = 0; halvings < 20 && !climbed; ++halvings) {
      VectorXd next = point + std::ldexp(1.0, -halvings) * step;
      next[theta] = std::clamp(next[theta], -most_log_theta, most_log_theta);
      Likelihood there = likelihood.at(next);
      climbed = there.value > here.value;
      if (climbed) {
        point = next;
        here = std::move(there);
      } else if (promised < 1e-4) {
        return here;  // what is left is the error of rounding and quadrature
      }
    }
    if (!climbed && promised < 0.01) return here;
    if (!climbed) break;
  }
  throw RunError("the regression did not converge; try fewer terms, or merge rare levels");
}

}  // namespace

double CountFit::variance_of(std::span<const double> gradient) const {
  double variance = 0;
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    for (std::size_t j = 0; j < gradient.size(); ++j) {
      variance += gradient[i] * covariance[i * estimates.size() + j] * gradient[j];
    }
  }
  return variance;
}

CountFit fit_counts(const CountData& data, const CountFit* start) {
  MatrixXd design;
  MatrixXd back = standardise(data, design);
  const Index size = back.rows();
  VectorXd point = first_guess(data, design);
  if (start != nullptr) {
    point = back.triangularView<Eigen::Upper>().solve(VectorXd::Map(start->estimates.data(), size));
  }
  CountLikelihood likelihood(data, design);
  Likelihood top = maximise(likelihood, point, !data.groups.empty());

  // Near the cap the likelihood is flat in theta, which then has no error to pass on.
  const bool poisson = point[size - 2] > most_log_theta - 4;
  if (poisson) hold_fixed(top, size - 2);
  const Eigen::LLT<MatrixXd> factor(top.information);
  MatrixXd covariance = factor.solve(MatrixXd::Identity(size, size));
  if (factor.info() != Eigen::Success) covariance.setConstant(missing);
  if (poisson) covariance(size - 2, size - 2) = 0;
  if (data.groups.empty()) covariance(size - 1, size - 1) = 0;
  if (point[size - 1] < 0) back(size - 1, size - 1) = -1;
  point = back * point;
  covariance = back * covariance * back.transpose();
  return {{point.data(), point.data() + size},
          {covariance.data(), covariance.data() + covariance.size()},
          top.value,
          poisson};
}

Interval count_range(double log_mean, double log_sd, double theta) {
  const NormalQuadrature rule(80);
  const ArrayXd odds = (log_mean + log_sd * rule.nodes).exp() / theta;
  const ArrayXd log_share = (odds / (1 + odds)).log();
  ArrayXd log_chance = -theta * odds.log1p();
  Interval range;
  double below = 0;
  for (int count = 0; count < 100'000 && std::isnan(range.high); ++count) {
    below += (rule.weights * log_chance.exp()).sum();
    if (below >= 0.025 && std::isnan(range.low)) range.low = count;
    if (below >= 0.975) range.high = count;
    log_chance += log_share + std::log((count + theta) / (count + 1));
  }
  return range;
}

}  // namespace epitie
