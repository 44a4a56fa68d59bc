#include "study/calibration/search.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "core/parameters/parameter.hpp"
#include "stats/response_surface.hpp"

namespace epitie::study {
namespace {

constexpr std::size_t scanned_points = 7;
constexpr std::size_t bisections = 3;

bool is_root_search(std::size_t inputs, std::size_t targets) { return inputs == 1 && targets == 1; }
std::size_t count_waves(std::size_t inputs, std::size_t targets) {
  return is_root_search(inputs, targets) ? 3 : 8;
}
std::size_t bracket_points(std::size_t inputs, std::size_t targets) {
  return is_root_search(inputs, targets) ? scanned_points + bisections : 0;
}

class NoisySearch {
 public:
  NoisySearch(const Objective& objective, std::size_t runs, Random& random)
      : objective_(objective),
        random_(random),
        terms_(ResponseSurface::terms(objective.inputs)),
        waves_(count_waves(objective.inputs, objective.targets)) {
    // Few points with several runs each, since a new point may need its network fitted.
    const std::size_t extra = bracket_points(objective.inputs, objective.targets);
    wave_size_ = std::min(4 * terms_, (runs - extra) / waves_);
    replicates_ = runs / (waves_ * wave_size_ + extra);
    wave_size_ = (runs / replicates_ - extra) / waves_;
  }

  Found run(std::size_t samples) {
    Points design = is_root_search(objective_.inputs, objective_.targets)
                        ? bracket_root()
                        : latin_hypercube(wave_size_, objective_.inputs, random_);
    for (std::size_t wave = 1;; ++wave) {
      evaluate(design);
      refit(design);
      if (wave == waves_) break;
      design = surface_ ? next_design(spread_after(wave))
                        : latin_hypercube(wave_size_, objective_.inputs, random_);
    }
    if (!surface_) return {};
    double leverage = 0;
    const Points near = sample(200, 1, typical_leverage_);
    for (const auto& point : near) leverage += surface_->leverage(point) / 200;
    Found found{.posterior = sample(samples, 1, leverage)};
    if (!found.posterior.empty()) found.best = best_of(found.posterior);
    return found;
  }

 private:
  void evaluate(const Points& points) {
    const Points values = objective_.residuals(points, replicates_);
    tried_.insert(tried_.end(), points.begin(), points.end());
    values_.insert(values_.end(), values.begin(), values.end());
    any_failed_ = std::any_of(values_.begin(), values_.end(), [](auto& v) { return v.empty(); });
  }

  /// The neighbouring points between which the residual changes sign, or else those around the
  /// point that comes nearest.
  std::pair<double, double> bracket() const {
    std::vector<std::pair<double, double>> line;
    for (std::size_t i = 0; i < tried_.size(); ++i) {
      if (!values_[i].empty()) line.emplace_back(tried_[i][0], values_[i][0]);
    }
    if (line.size() < 2) return {0, 1};
    std::sort(line.begin(), line.end());
    std::size_t nearest = 0;
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i - 1].second * line[i].second <= 0) return {line[i - 1].first, line[i].first};
      if (std::abs(line[i].second) < std::abs(line[nearest].second)) nearest = i;
    }
    return {line[nearest == 0 ? 0 : nearest - 1].first,
            line[std::min(nearest + 1, line.size() - 1)].first};
  }

  /// Noise can mislead a bisection, so the points returned reach well beyond the last bracket.
  Points bracket_root() {
    evaluate(evenly_spaced(0, 1, scanned_points));
    for (std::size_t i = 0; i < bisections; ++i) {
      const auto [low, high] = bracket();
      evaluate({{std::lerp(low, high, i % 2 == 0 ? 0.45 : 0.55)}});
    }
    const auto [low, high] = bracket();
    return evenly_spaced(low - 3 * (high - low), high + 3 * (high - low), wave_size_);
  }

  static Points evenly_spaced(double low, double high, std::size_t count) {
    constexpr double margin = 1e-4;
    Points points;
    for (std::size_t i = 0; i < count; ++i) {
      points.push_back({std::lerp(std::max(low, margin), std::min(high, 1 - margin),
                                  static_cast<double>(i) / static_cast<double>(count - 1))});
    }
    return points;
  }

  /// Fits the runs of every wave that lie among this wave's points.
  void refit(const Points& design) {
    const Ellipsoid region(design);
    double reach = 0;
    for (const auto& point : design) reach = std::max(reach, region.radius(point));
    Points inputs;
    Points responses;
    for (std::size_t i = 0; i < tried_.size(); ++i) {
      if (values_[i].empty() || region.radius(tried_[i]) > 1.2 * reach) continue;
      inputs.push_back(tried_[i]);
      responses.push_back(values_[i]);
    }
    if (inputs.size() < terms_ + 3) return;
    surface_ = std::make_unique<ResponseSurface>(inputs, responses);
    region_ = std::make_unique<Ellipsoid>(region);
    reach_ = 1.3 * reach;
    typical_leverage_ = static_cast<double>(terms_) / static_cast<double>(inputs.size());
  }

  bool is_nearest_a_failure(const std::vector<double>& point) const {
    std::pair<double, bool> nearest{infinity, false};
    for (std::size_t i = 0; any_failed_ && i < tried_.size(); ++i) {
      const double distance =
          std::inner_product(point.begin(), point.end(), tried_[i].begin(), 0.0, std::plus<>(),
                             [](double a, double b) { return (a - b) * (a - b); });
      nearest = std::min(nearest, {distance, values_[i].empty()});
    }
    return nearest.second;
  }

  /// The posterior on the surface, which is trusted only a little beyond its points.
  Points sample(std::size_t count, double own, double scatter) {
    const auto likelihoods = [&](const Points& points) {
      std::vector<double> values;
      for (const auto& point : points) {
        const double beyond = std::max(0.0, region_->radius(point) - reach_);
        values.push_back(is_nearest_a_failure(point) ? -infinity
                                                     : -surface_->misfit(point, own, scatter) / 2 -
                                                           1e4 * std::pow(beyond, 4));
      }
      return values;
    };
    return sample_posterior(count, objective_.inputs, likelihoods, random_).points;
  }

  /// The variance of the responses across a wave, over their scatter. It is small while the region
  /// has to shrink. A root search has few points, and needs them far apart to see the slope.
  double spread_after(std::size_t wave) const {
    if (is_root_search(objective_.inputs, objective_.targets)) return 12;
    return 2 * wave < waves_ ? 1 : 2;
  }

  /// Half of the points go where the fit looks best. The others spread until the change in the
  /// responses stands out from their noise and from the surface's own error, which fixes the
  /// slopes.
  Points next_design(double spread) {
    Points design;
    for (const double scatter : {spread, typical_leverage_}) {
      Points cloud = sample(std::max<std::size_t>(300, wave_size_), 3, scatter);
      if (cloud.empty()) return latin_hypercube(wave_size_, objective_.inputs, random_);
      const std::size_t count = design.empty() ? wave_size_ / 2 : wave_size_ - design.size();
      std::sort(cloud.begin(), cloud.end());  // so that the picks are stratified in one input
      for (std::size_t i = 0; i < count; ++i) {
        design.push_back(cloud[(2 * i + 1) * cloud.size() / (2 * count)]);
      }
    }
    return design;
  }

  /// Where the data leave a ridge, its far ends fit best only by chance, so they are passed over.
  std::vector<double> best_of(const Points& posterior) const {
    const Ellipsoid shape(posterior);
    const double limit = std::sqrt(objective_.inputs) + 1;
    const auto score = [&](const std::vector<double>& point) {
      return shape.radius(point) > limit ? infinity : surface_->misfit(point, 1, 0);
    };
    return *std::min_element(posterior.begin(), posterior.end(),
                             [&](const auto& a, const auto& b) { return score(a) < score(b); });
  }

  const Objective& objective_;
  Random& random_;
  std::size_t terms_;
  std::size_t waves_;
  std::size_t wave_size_ = 0;
  std::size_t replicates_ = 1;
  Points tried_;
  Points values_;
  bool any_failed_ = false;
  std::unique_ptr<ResponseSurface> surface_;
  std::unique_ptr<Ellipsoid> region_;
  double reach_ = 0;
  double typical_leverage_ = 1;
};

}  // namespace

std::size_t fewest_runs(std::size_t inputs, std::size_t targets) {
  return 2 * ResponseSurface::terms(inputs) * count_waves(inputs, targets) +
         bracket_points(inputs, targets);
}

Found search_noisily(const Objective& objective, std::size_t runs, std::size_t samples,
                     Random& random) {
  return NoisySearch(objective, runs, random).run(samples);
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
  return {.best = least_squares_in_cube(particles.points[likeliest], residuals),
          .posterior = std::move(particles.points)};
}

}  // namespace epitie::study
