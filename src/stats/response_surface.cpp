#include "stats/response_surface.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>

namespace epitie {
namespace {

Eigen::Map<const Eigen::VectorXd> as_eigen(const std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

Eigen::MatrixXd points_as_columns(const Points& points) {
  Eigen::MatrixXd matrix(points.front().size(), points.size());
  for (Eigen::Index i = 0; i < matrix.cols(); ++i) matrix.col(i) = as_eigen(points[i]);
  return matrix;
}

/// The small ridge keeps a flat cloud, or a term that never varies, from having no inverse.
Eigen::LLT<Eigen::MatrixXd> ridge_factors(Eigen::MatrixXd products) {
  products.diagonal() =
      products.diagonal() * (1 + 1e-10) + Eigen::VectorXd::Constant(products.rows(), 1e-24);
  return Eigen::LLT<Eigen::MatrixXd>(products);
}

Eigen::MatrixXd ridge_inverse(const Eigen::MatrixXd& products) {
  return ridge_factors(products).solve(Eigen::MatrixXd::Identity(products.rows(), products.rows()));
}

std::vector<double> quadratic_terms(const std::vector<double>& point) {
  std::vector<double> terms{1};
  terms.reserve(ResponseSurface::terms(point.size()));
  for (std::size_t i = 0; i < point.size(); ++i) {
    terms.push_back(point[i]);
    for (std::size_t j = 0; j <= i; ++j) terms.push_back(point[i] * point[j]);
  }
  return terms;
}

constexpr double cube_margin = 1e-9;

/// By input, then residual. An input that is pressed against its bound has none.
Eigen::MatrixXd free_slopes(const std::vector<double>& point, const Eigen::VectorXd& here,
                            const std::function<Points(const Points&)>& residuals) {
  Points moved(point.size(), point);
  for (std::size_t i = 0; i < point.size(); ++i) moved[i][i] += point[i] < 0.5 ? 1e-6 : -1e-6;
  const Points there = residuals(moved);
  Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(here.size(), as_eigen(point).size());
  for (Eigen::Index i = 0; i < slopes.cols(); ++i) {
    if (there[i].empty()) continue;
    slopes.col(i) = (as_eigen(there[i]) - here) / (moved[i][i] - point[i]);
    const bool pressed =
        slopes.col(i).dot(here) > 0 ? point[i] <= cube_margin : point[i] >= 1 - cube_margin;
    if (pressed) slopes.col(i).setZero();
  }
  return slopes;
}

}  // namespace

Ellipsoid::Ellipsoid(const Points& cloud) {
  Eigen::MatrixXd points = points_as_columns(cloud);
  const Eigen::VectorXd mean = points.rowwise().mean();
  points.colwise() -= mean;
  Eigen::MatrixXd whitening = Eigen::MatrixXd::Identity(mean.size(), mean.size());
  ridge_factors(points * points.transpose() / static_cast<double>(cloud.size()))
      .matrixL()
      .solveInPlace(whitening);
  mean_.assign(mean.begin(), mean.end());
  whitening_.assign(whitening.data(), whitening.data() + whitening.size());
}

std::vector<double> Ellipsoid::whiten(const std::vector<double>& point) const {
  std::vector<double> white(point.size());
  for (std::size_t column = 0; column < point.size(); ++column) {
    for (std::size_t row = column; row < point.size(); ++row) {
      white[row] += whitening_[column * point.size() + row] * (point[column] - mean_[column]);
    }
  }
  return white;
}

double Ellipsoid::radius(const std::vector<double>& point) const {
  return as_eigen(whiten(point)).norm();
}

struct ResponseSurface::Fit {
  Ellipsoid frame;
  Eigen::MatrixXd inverse_products;
  Eigen::MatrixXd coefficients;  ///< of the responses along the principal axes of their scatter
  Eigen::VectorXd variances;     ///< along those axes
};

ResponseSurface::ResponseSurface(const Points& inputs, const Points& responses) {
  Fit fit{.frame = Ellipsoid(inputs)};
  Points expanded;
  for (const auto& point : inputs) expanded.push_back(quadratic_terms(fit.frame.whiten(point)));
  const Eigen::MatrixXd x = points_as_columns(expanded);
  const Eigen::MatrixXd y = points_as_columns(responses);
  fit.inverse_products = ridge_inverse(x * x.transpose());
  const Eigen::MatrixXd coefficients = Eigen::MatrixXd(y * x.transpose()) * fit.inverse_products;
  const Eigen::MatrixXd errors = y - Eigen::MatrixXd(coefficients * x);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes(
      Eigen::MatrixXd(errors * errors.transpose()));
  fit.coefficients = Eigen::MatrixXd(axes.eigenvectors().transpose()) * coefficients;
  fit.variances = axes.eigenvalues().cwiseMax(0) / static_cast<double>(x.cols() - x.rows());
  fit_ = std::make_shared<const Fit>(std::move(fit));
}

double ResponseSurface::misfit(const std::vector<double>& point, double own, double scatter) const {
  const Eigen::VectorXd fitted =
      fit_->coefficients * as_eigen(quadratic_terms(fit_->frame.whiten(point)));
  return (fitted.array().square() / (own + scatter * fit_->variances.array())).sum();
}

double ResponseSurface::leverage(const std::vector<double>& point) const {
  const std::vector<double> expanded = quadratic_terms(fit_->frame.whiten(point));
  return as_eigen(expanded).dot(Eigen::VectorXd(fit_->inverse_products * as_eigen(expanded)));
}

std::vector<double> least_squares_in_cube(std::vector<double> start,
                                          const std::function<Points(const Points&)>& residuals) {
  Eigen::VectorXd here = as_eigen(residuals({start}).front());
  double damping = 1e-4;
  for (int round = 0; round < 100 && damping < 1e6 && here.squaredNorm() > 1e-20; ++round) {
    const Eigen::MatrixXd slopes = free_slopes(start, here, residuals);
    Eigen::MatrixXd products = slopes.transpose() * slopes;
    products.diagonal().array() += damping * products.diagonal().maxCoeff();
    const Eigen::VectorXd step =
        ridge_inverse(products) * Eigen::VectorXd(slopes.transpose() * here);
    std::vector<double> next = start;
    for (Eigen::Index i = 0; i < step.size(); ++i) {
      next[i] = std::clamp(next[i] - step[i], cube_margin, 1 - cube_margin);
    }
    const std::vector<double> there = residuals({next}).front();
    const bool better = !there.empty() && as_eigen(there).squaredNorm() < here.squaredNorm();
    damping *= better ? 0.1 : 10;
    if (!better) continue;
    start = std::move(next);
    here = as_eigen(there);
  }
  return start;
}

}  // namespace epitie
