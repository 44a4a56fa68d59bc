#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "stats/tempering.hpp"

namespace epitie {

/// The shape of a cloud of points: its mean and covariance.
class Ellipsoid {
 public:
  explicit Ellipsoid(const Points& cloud);

  /// Coordinates in which the cloud has mean 0 and unit covariance.
  std::vector<double> whiten(const std::vector<double>& point) const;
  /// The Mahalanobis distance from the mean.
  double radius(const std::vector<double>& point) const;

 private:
  std::vector<double> mean_;
  std::vector<double> whitening_;  ///< a square matrix, by column
};

/// Several noisy responses, each fitted as a polynomial of the same inputs. The degree follows the
/// evidence: the terms of each degree are shrunk towards 0 as far as noise could explain them.
class ResponseSurface {
 public:
  /// Of a quadratic, which is the least that is tried.
  static std::size_t terms(std::size_t inputs) { return (inputs + 1) * (inputs + 2) / 2; }

  /// Needs more points than `terms`.
  ResponseSurface(const Points& inputs, const Points& responses);

  /// The squared distance of the fitted responses from 0, under the covariance
  /// `own` x identity + `scatter` x (the covariance of the points about the surface).
  double misfit(const std::vector<double>& point, double own, double scatter) const;
  /// The `scatter` that stands for the error of the fitted values at a point, at the most.
  double leverage(const std::vector<double>& point) const;

  /// `misfit` + `log_determinant` is -2 x the log of the normal density of 0, but for a constant.
  struct Deviance {
    double misfit = 0;
    double log_determinant = 0;
    double typical_misfit = 0;  ///< with the mean error of the fitted points, and not this one's
  };
  /// As `misfit`, with the error of the fitted values added to the covariance.
  Deviance deviance(const std::vector<double>& point, double own, double scatter) const;

  struct Prediction {
    std::vector<double> values;
    std::vector<double> errors;  ///< standard errors
  };
  Prediction predict(const std::vector<double>& point) const;

 private:
  struct Fit;
  std::shared_ptr<const Fit> fit_;
};

/// The point of the unit cube near `start` with the least sum of squared residuals, by Marquardt's
/// method. `residuals` takes many points at a time, and gives none for a point that has no value.
std::vector<double> least_squares_in_cube(std::vector<double> start,
                                          const std::function<Points(const Points&)>& residuals);

}  // namespace epitie
