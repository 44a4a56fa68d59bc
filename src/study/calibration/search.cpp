#include "study/calibration/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/parameters/parameter.hpp"
#include "stats/samplers.hpp"
#include "study/calibration/emulator.hpp"

namespace epitie::study {
namespace {

/// The first wave counts as two.
std::size_t count_waves(std::size_t inputs) { return inputs == 1 ? 6 : 8; }

class NoisySearch {
 public:
  NoisySearch(const Objective& objective, std::size_t runs, Random& random)
      : objective_(objective), random_(random), waves_(count_waves(objective.inputs)) {
    // Few points with several runs each, since a new point may need its network fitted.
    wave_size_ = std::min(4 * ResponseSurface::terms(objective.inputs), runs / waves_);
    replicates_ = runs / (waves_ * wave_size_);
    wave_size_ = runs / replicates_ / waves_;
  }

  Found run(std::size_t samples) {
    // Wide waves fix the slopes and the posterior's tails, and close ones its middle.
    constexpr Tolerance wide{3, 2, infinity};
    constexpr Tolerance close{1, 0.3};
    evaluate(latin_hypercube(2 * wave_size_, objective_.inputs, random_));
    for (std::size_t wave = 2; wave < waves_; ++wave) {
      evaluate(next_design(wave % 2 == 0 ? wide : close));
    }
    Found found{.posterior = sample(samples, {})};
    if (found.posterior.empty() || !emulator_) return {};
    const ResponseSurface& surface = emulator_->innermost();
    found.best = best_of(found.posterior, surface);
    ResponseSurface::Prediction prediction = surface.predict(coordinates(found.best));
    found.expected = std::move(prediction.values);
    found.errors = std::move(prediction.errors);
    return found;
  }

 private:
  std::vector<double> coordinates(std::vector<double> point) const {
    for (std::size_t i = 0; objective_.coordinate && i < point.size(); ++i) {
      point[i] = objective_.coordinate(i, point[i]);
    }
    return point;
  }

  void evaluate(const Points& points) {
    const Points values = objective_.residuals(points, replicates_);
    for (std::size_t i = 0; i < points.size(); ++i) {
      tried_.push_back({points[i], values[i].empty()});
      if (values[i].empty()) continue;
      inputs_.push_back(coordinates(points[i]));
      values_.push_back(values[i]);
    }
    if (inputs_.size() >= Emulator::fewest_points(objective_.inputs)) {
      emulator_.emplace(inputs_, values_);
    }
  }

  bool is_nearest_a_failure(const std::vector<double>& point) const {
    if (inputs_.size() == tried_.size()) return false;
    std::pair<double, bool> nearest{infinity, false};
    for (const Tried& each : tried_) {
      const double distance =
          std::inner_product(point.begin(), point.end(), each.point.begin(), 0.0, std::plus<>(),
                             [](double a, double b) { return (a - b) * (a - b); });
      nearest = std::min(nearest, {distance, each.failed});
    }
    return nearest.second;
  }

  Points sample(std::size_t count, Tolerance tolerance) {
    if (!emulator_) return {};
    const Emulator& emulator = *emulator_;
    const auto likelihoods = [&](const Points& points) {
      std::vector<double> values;
      for (const auto& point : points) {
        values.push_back(is_nearest_a_failure(point)
                             ? -infinity
                             : emulator.log_likelihood(coordinates(point), tolerance));
      }
      return values;
    };
    return sample_posterior(count, objective_.inputs, likelihoods, random_).points;
  }

  Points next_design(Tolerance tolerance) {
    Points cloud = sample(std::max<std::size_t>(200, 4 * wave_size_), tolerance);
    if (cloud.empty()) return latin_hypercube(wave_size_, objective_.inputs, random_);
    std::sort(cloud.begin(), cloud.end());  // so that the picks are stratified in one input
    Points design;
    for (const double share : stratified_shares(wave_size_, random_)) {
      design.push_back(cloud[static_cast<std::size_t>(share * static_cast<double>(cloud.size()))]);
    }
    return design;
  }

  /// Where the data leave a ridge, its far ends fit best only by chance, so they are passed over.
  std::vector<double> best_of(const Points& posterior, const ResponseSurface& surface) const {
    const Ellipsoid shape(posterior);
    const double limit = std::sqrt(objective_.inputs) + 1;
    std::vector<double> scores;
    for (const std::vector<double>& point : posterior) {
      const double radius = shape.radius(point);
      scores.push_back(radius > limit
                           ? infinity
                           : surface.misfit(coordinates(point), 1, 0) + 0.01 * radius * radius);
    }
    return posterior[std::min_element(scores.begin(), scores.end()) - scores.begin()];
  }

  struct Tried {
    std::vector<double> point;
    bool failed = false;
  };

  const Objective& objective_;
  Random& random_;
  std::size_t waves_;
  std::size_t wave_size_ = 0;
  std::size_t replicates_ = 1;
  std::vector<Tried> tried_;
  Points inputs_;  ///< the coordinates of the points that did not fail
  Points values_;
  std::optional<Emulator> emulator_;
};

double mean_share(const Points& posterior, std::size_t input) {
  double sum = 0;
  for (const std::vector<double>& point : posterior) sum += point[input];
  return sum / static_cast<double>(posterior.size());
}

/// In units of the prior's variance, which is 1/12.
double scaled_covariance(const Points& posterior, std::size_t one, std::size_t other) {
  const double mean = mean_share(posterior, one);
  double sum = 0;
  for (const std::vector<double>& point : posterior) sum += (point[one] - mean) * point[other];
  return 12 * sum / static_cast<double>(posterior.size());
}

/// The relative change in the sd of an input's quantile, or half the shift in its mean in prior
/// sds if that is more.
double differs_by(const Points& posterior, std::size_t input) {
  const double sd = std::sqrt(std::max(0.0, scaled_covariance(posterior, input, input)));
  return std::max(std::abs(sd - 1), std::abs(mean_share(posterior, input) - 0.5) * std::sqrt(3));
}

/// Whether moving the input to either end of its prior leaves a run just as it was, at each of
/// several draws from the posterior.
bool is_inert(const Objective& objective, const Points& posterior, std::size_t input) {
  constexpr std::size_t draws = 5;
  const auto same = [](double a, double b) { return std::abs(a - b) < 1e-9; };
  for (std::size_t draw = 0; draw < draws; ++draw) {
    Points points(3, posterior[draw * posterior.size() / draws]);
    points[1][input] = 0.002;
    points[2][input] = 0.998;
    const Points runs = objective.paired_residuals(points);
    for (const std::vector<double>& run : runs) {
      if (run.empty() || !std::equal(run.begin(), run.end(), runs[0].begin(), same)) return false;
    }
  }
  return true;
}

/// An inert input's posterior is its prior, without the errors of the emulator and the sampler.
Found with_inert_inputs(const Objective& objective, Found found, Random& random) {
  if (found.best.empty() || !objective.paired_residuals) return found;
  for (std::size_t input = 0; input < objective.inputs; ++input) {
    if (differs_by(found.posterior, input) > 0.3 || !is_inert(objective, found.posterior, input)) {
      continue;
    }
    found.inert.push_back(input);
    found.best[input] = 0.5;
    const std::vector<double> shares = stratified_shares(found.posterior.size(), random);
    for (std::size_t i = 0; i < shares.size(); ++i) found.posterior[i][input] = shares[i];
  }
  return found;
}

}  // namespace

bool differs_from_prior(const Points& posterior, std::size_t input) {
  return differs_by(posterior, input) > 0.15;
}

bool is_informed(const Points& posterior) {
  constexpr double correlated = 0.3;
  for (std::size_t i = 0; i < posterior.front().size(); ++i) {
    if (differs_from_prior(posterior, i)) return true;
    for (std::size_t j = 0; j < i; ++j) {
      if (std::abs(scaled_covariance(posterior, i, j)) > correlated) return true;
    }
  }
  return false;
}

std::size_t fewest_runs(std::size_t inputs, std::size_t /*targets*/) {
  return 2 * ResponseSurface::terms(inputs) * count_waves(inputs);
}

Found search_noisily(const Objective& objective, std::size_t runs, std::size_t samples,
                     Random& random) {
  return with_inert_inputs(objective, NoisySearch(objective, runs, random).run(samples), random);
}

Found search_exactly(const Objective& objective, std::size_t samples, Random& random) {
  const auto residuals = [&](const Points& points) { return objective.residuals(points, 1); };
  const auto likelihoods = [&](const Points& points) {
    std::vector<double> values;
    for (const std::vector<double>& each : residuals(points)) {
      values.push_back(each.empty()
                           ? -infinity
                           : -std::inner_product(each.begin(), each.end(), each.begin(), 0.0) / 2);
    }
    return values;
  };
  Particles particles = sample_posterior(samples, objective.inputs, likelihoods, random);
  if (particles.points.empty()) return {};
  const std::vector<double>& values = particles.log_likelihoods;
  const auto likeliest = std::max_element(values.begin(), values.end()) - values.begin();
  Found found{.best = least_squares_in_cube(particles.points[likeliest], residuals),
              .posterior = std::move(particles.points)};
  return with_inert_inputs(objective, std::move(found), random);
}

}  // namespace epitie::study
