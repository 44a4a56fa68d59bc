#include "stats/response_surface.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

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

}  // namespace

/// The products of the inputs, by rising degree, made orthonormal over a set of points.
class Polynomials {
 public:
  /// It goes beyond a quadratic while there are three points for each term.
  explicit Polynomials(const Points& points) : frame_(points) {
    constexpr std::size_t most_terms = 130;
    const std::size_t inputs = points.front().size();
    const std::size_t highest = inputs == 1 ? 8 : 6;
    terms_.push_back({.input = inputs - 1});
    for (std::size_t degree = 1, first = 0; degree <= highest; ++degree) {
      const std::size_t end = terms_.size();
      for (std::size_t parent = first; parent < end; ++parent) {
        for (std::size_t input = 0; input <= terms_[parent].input; ++input) {
          terms_.push_back({parent, input, degree});
        }
      }
      first = end;
      if (degree <= 2 || terms_.size() <= std::min(most_terms, points.size() / 3)) continue;
      terms_.resize(end);
      break;
    }
    orthonormalise(points);
  }

  Eigen::Index size() const { return std::ssize(terms_); }
  std::size_t degree(Eigen::Index term) const { return terms_[term].degree; }
  /// By point, then term. A term that the earlier ones determine is 0 throughout.
  const Eigen::MatrixXd& at_points() const { return at_points_; }
  /// Fills `values` with the first terms.
  void evaluate(const std::vector<double>& point, std::vector<double>& values) const {
    fill_products(point, values);
    for (std::size_t term = values.size(); term-- > 0;) {
      const double* mix = mixes_.col(static_cast<Eigen::Index>(term)).data();
      double sum = 0;
      for (std::size_t i = 0; i <= term; ++i) sum += mix[i] * values[i];
      values[term] = sum;
    }
  }

 private:
  struct Term {
    std::size_t parent = 0;  ///< the term that `input` multiplies
    std::size_t input = 0;
    std::size_t degree = 0;
  };

  void fill_products(const std::vector<double>& point, std::vector<double>& values) const {
    const std::vector<double> white = frame_.whiten(point);
    values[0] = 1;
    for (std::size_t i = 1; i < values.size(); ++i) {
      values[i] = values[terms_[i].parent] * white[terms_[i].input];
    }
  }

  /// Gram-Schmidt, twice over for accuracy.
  void orthonormalise(const Points& points) {
    Points products(points.size(), std::vector<double>(terms_.size()));
    for (std::size_t i = 0; i < points.size(); ++i) fill_products(points[i], products[i]);
    at_points_ = points_as_columns(products).transpose();
    mixes_ = Eigen::MatrixXd::Identity(size(), size());
    for (Eigen::Index term = 0; term < size(); ++term) {
      const double before = std::max(at_points_.col(term).norm(), 1.0);
      for (Eigen::Index step = 0; step < 2 * term; ++step) {
        const double overlap = at_points_.col(step % term).dot(at_points_.col(term));
        at_points_.col(term) -= overlap * at_points_.col(step % term);
        mixes_.col(term) -= overlap * mixes_.col(step % term);
      }
      const double length = at_points_.col(term).norm();
      const double scale = length > 1e-7 * before ? 1 / length : 0;
      at_points_.col(term) *= scale;
      mixes_.col(term) *= scale;
    }
  }

  Ellipsoid frame_;
  std::vector<Term> terms_;
  Eigen::MatrixXd at_points_;
  Eigen::MatrixXd mixes_;  ///< each column makes one orthonormal term from the products
};

namespace {

/// The expected share of signal in `count` orthonormal coefficients whose squares add to `squares`
/// times the noise's variance. They have signal with probability `chance`, and its variance is then
/// the noise's times a power of 4.
double signal_share(double squares, double count, double chance) {
  if (count == 0) return 0;
  if (squares > 1000 + count) return 1 - count / squares;  // beyond doubt, and beyond `exp`
  constexpr int powers = 10;
  double total = (1 - chance) * std::exp(-squares / 2);
  double sum = 0;
  for (int power = -1; power < powers - 1; ++power) {
    const double ratio = std::ldexp(1, 2 * power);
    const double weight =
        chance / powers * std::exp(-(count * std::log1p(ratio) + squares / (1 + ratio)) / 2);
    total += weight;
    sum += weight * ratio / (1 + ratio);
  }
  return sum / total;
}

/// What to keep of each coefficient. Each slope stands alone, so that an input can drop out; the
/// higher terms go by degree, and a degree is likelier to matter if those below it do.
Eigen::VectorXd shrinkage(const Polynomials& basis, const Eigen::VectorXd& coefficients,
                          double variance) {
  Eigen::VectorXd kept = Eigen::VectorXd::Ones(basis.size());
  std::vector<double> by_degree(basis.degree(basis.size() - 1) + 1);
  for (Eigen::Index first = 1, end = 1; first < basis.size(); first = end) {
    const std::size_t degree = basis.degree(first);
    double count = 0;
    do {
      count += basis.at_points().col(end++).squaredNorm();
    } while (degree > 1 && end < basis.size() && basis.degree(end) == degree);
    const double chance =
        degree == 1 ? 0.5 : 0.03 + 0.7 * std::max(by_degree[degree - 1], by_degree[degree - 2] / 2);
    const double share = signal_share(
        coefficients.segment(first, end - first).squaredNorm() / variance, count, chance);
    by_degree[degree] = std::max(by_degree[degree], share);
    // Curvature is shrunk less than its evidence asks: its noise counts in the surface's error, but
    // the bias from leaving it out would not.
    const double part =
        degree == 1 ? (share < 0.15 ? 0 : share) : (share < 0.05 ? 0 : std::cbrt(share));
    kept.segment(first, end - first).setConstant(part);
  }
  return kept;
}

/// From the sums of squares along the principal axes, in rising order.
Eigen::VectorXd axis_variances(const Eigen::VectorXd& squares, double freedom) {
  // Few points make the least axes look quieter than they are, and give the errors heavier tails.
  const double seen = std::min(static_cast<double>(squares.size()), freedom);
  const double middle = squares[squares.size() - 1 - static_cast<Eigen::Index>(seen / 2)];
  return squares.cwiseMax(std::max(middle * seen / freedom, 1e-18)) / std::max(freedom - 2, 1.0);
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

/// The responses are fitted along the principal axes of their scatter, where their errors are
/// independent.
struct ResponseSurface::Fit {
  Polynomials basis;
  Eigen::MatrixXd axes;            ///< by response, then axis
  Eigen::VectorXd variances;       ///< of the scatter along each axis
  Eigen::MatrixXd kept;            ///< the shrinkage, by term and axis, up to the last term in use
  Eigen::MatrixXd coefficients;    ///< likewise, and already shrunk
  Eigen::VectorXd mean_leverages;  ///< of the fitted points, by axis

  /// Calls `use(axis, fitted value, leverage)`.
  template <typename Use>
  void for_each_axis(const std::vector<double>& point, const Use& use) const {
    std::vector<double> terms(kept.rows());
    basis.evaluate(point, terms);
    for (Eigen::Index axis = 0; axis < kept.cols(); ++axis) {
      double value = 0;
      double leverage = 0;
      for (Eigen::Index term = 0; term < kept.rows(); ++term) {
        value += coefficients(term, axis) * terms[term];
        leverage += kept(term, axis) * terms[term] * terms[term];
      }
      use(axis, value, leverage);
    }
  }
};

ResponseSurface::ResponseSurface(const Points& inputs, const Points& responses) {
  Fit fit{.basis = Polynomials(inputs)};
  const Eigen::MatrixXd& x = fit.basis.at_points();
  Eigen::MatrixXd y = points_as_columns(responses);
  // More responses than points span no more dimensions than there are points.
  Eigen::MatrixXd span = Eigen::MatrixXd::Identity(y.rows(), std::min(y.rows(), y.cols()));
  if (y.rows() > y.cols()) {
    span.applyOnTheLeft(Eigen::HouseholderQR<Eigen::MatrixXd>(y).householderQ());
    y = Eigen::MatrixXd(span.transpose()) * y;
  }
  const Eigen::MatrixXd coefficients = y * x;
  const Eigen::MatrixXd errors = y - Eigen::MatrixXd(coefficients * x.transpose());
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> scatter(
      Eigen::MatrixXd(errors * errors.transpose()));
  fit.axes = span * scatter.eigenvectors();
  fit.variances = axis_variances(scatter.eigenvalues(),
                                 std::round(static_cast<double>(x.rows()) - x.squaredNorm()));
  fit.coefficients = Eigen::MatrixXd(coefficients.transpose()) * scatter.eigenvectors();
  fit.kept.resizeLike(fit.coefficients);
  for (Eigen::Index axis = 0; axis < fit.kept.cols(); ++axis) {
    fit.kept.col(axis) = shrinkage(fit.basis, fit.coefficients.col(axis), fit.variances[axis]);
  }
  Eigen::Index used = fit.kept.rows();
  while (fit.kept.row(used - 1).sum() == 0) --used;
  fit.kept = fit.kept.topRows(used).eval();
  fit.coefficients = fit.coefficients.topRows(used).cwiseProduct(fit.kept).eval();
  fit.mean_leverages = fit.kept.colwise().sum().transpose() / static_cast<double>(x.rows());
  fit_ = std::make_shared<const Fit>(std::move(fit));
}

double ResponseSurface::misfit(const std::vector<double>& point, double own, double scatter) const {
  double sum = 0;
  fit_->for_each_axis(point, [&](Eigen::Index axis, double value, double /*leverage*/) {
    sum += value * value / (own + scatter * fit_->variances[axis]);
  });
  return sum;
}

double ResponseSurface::leverage(const std::vector<double>& point) const {
  double most = 0;
  fit_->for_each_axis(point, [&](Eigen::Index /*axis*/, double /*value*/, double leverage) {
    most = std::max(most, leverage);
  });
  return most;
}

ResponseSurface::Deviance ResponseSurface::deviance(const std::vector<double>& point, double own,
                                                    double scatter) const {
  Deviance sum;
  fit_->for_each_axis(point, [&](Eigen::Index axis, double value, double leverage) {
    const auto variance = [&](double error) {
      return own + (scatter + error) * fit_->variances[axis];
    };
    sum.misfit += value * value / variance(leverage);
    sum.log_determinant += std::log(variance(leverage));
    sum.typical_misfit += value * value / variance(fit_->mean_leverages[axis]);
  });
  return sum;
}

ResponseSurface::Prediction ResponseSurface::predict(const std::vector<double>& point) const {
  const auto responses = static_cast<std::size_t>(fit_->axes.rows());
  Prediction found{std::vector<double>(responses), std::vector<double>(responses)};
  fit_->for_each_axis(point, [&](Eigen::Index axis, double value, double leverage) {
    for (std::size_t i = 0; i < responses; ++i) {
      const double part = fit_->axes(static_cast<Eigen::Index>(i), axis);
      found.values[i] += part * value;
      found.errors[i] += part * part * leverage * fit_->variances[axis];
    }
  });
  for (double& error : found.errors) error = std::sqrt(error);
  return found;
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
