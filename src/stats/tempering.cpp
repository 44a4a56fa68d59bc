#include "stats/tempering.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.hpp"
#include "stats/samplers.hpp"

namespace epitie {
namespace {

class Tempering {
 public:
  using Likelihood = std::function<std::vector<double>(const Points&)>;

  Tempering(Particles start, const Likelihood& likelihood, Random& random)
      : particles_(std::move(start)), likelihood_(likelihood), random_(random) {}

  Particles run() {
    constexpr int most_stages = 300;
    const auto dimensions = static_cast<double>(particles_.points.front().size());
    for (int stage = 0; power_ < 1; ++stage) {
      if (stage == most_stages) throw RunError("the posterior sampler did not converge");
      const double step = next_step();
      resample(weights(step));
      power_ = step == 1 - power_ ? 1 : power_ + step;
      // Enough accepted moves for each copy of a particle to forget its parent.
      const double wanted = (power_ < 1 ? 1 : 3) * (0.5 + dimensions / 2);
      double accepted = 0;
      for (int round = 0; accepted < wanted && round < 10 * wanted; ++round) accepted += move();
    }
    return std::move(particles_);
  }

 private:
  std::vector<double> weights(double step) const {
    std::vector<double> found = particles_.log_likelihoods;
    const double best = *std::max_element(found.begin(), found.end());
    for (double& each : found) each = std::isinf(each) ? 0 : std::exp(step * (each - best));
    return found;
  }

  double effective_size(double step) const {
    const std::vector<double> found = weights(step);
    return std::pow(std::accumulate(found.begin(), found.end(), 0.0), 2) /
           std::inner_product(found.begin(), found.end(), found.begin(), 0.0);
  }

  /// The largest rise in power, to within a fifth, that keeps half of the effective sample.
  double next_step() const {
    const double wanted = effective_size(0) / 2;
    double step = 1 - power_;
    while (effective_size(step) < wanted) step *= 0.8;
    return step;
  }

  void resample(std::vector<double> cumulative) {
    std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());
    const double spacing = cumulative.back() / static_cast<double>(cumulative.size());
    const double offset = random_.uniform();
    Particles drawn;
    for (std::size_t i = 0, from = 0; i < cumulative.size(); ++i) {
      const double position = (static_cast<double>(i) + offset) * spacing;
      while (cumulative[from] <= position && cumulative[from] < cumulative.back()) ++from;
      drawn.points.push_back(particles_.points[from]);
      drawn.log_likelihoods.push_back(particles_.log_likelihoods[from]);
    }
    particles_ = std::move(drawn);
  }

  std::vector<double> propose(std::vector<double> point) {
    const std::vector<double>& a = particles_.points[random_.below(particles_.points.size())];
    const std::vector<double>& b = particles_.points[random_.below(particles_.points.size())];
    const double length = scale_ * (0.25 + 1.5 * random_.uniform());
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] += length * (a[i] - b[i]) * (0.99 + 0.02 * random_.uniform());
    }
    return point;
  }

  /// One Metropolis step for every particle. Returns the share that moved.
  double move() {
    Points proposals;
    std::vector<std::size_t> movers;
    for (std::size_t i = 0; i < particles_.points.size(); ++i) {
      std::vector<double> point = propose(particles_.points[i]);
      if (std::any_of(point.begin(), point.end(), [](double x) { return x <= 0 || x >= 1; })) {
        continue;
      }
      proposals.push_back(std::move(point));
      movers.push_back(i);
    }
    const std::vector<double> values = likelihood_(proposals);
    double accepted = 0;
    for (std::size_t i = 0; i < movers.size(); ++i) {
      double& current = particles_.log_likelihoods[movers[i]];
      if (!(power_ * (current - values[i]) < random_.exponential())) continue;
      current = values[i];
      particles_.points[movers[i]] = std::move(proposals[i]);
      accepted += 1 / static_cast<double>(particles_.points.size());
    }
    scale_ = std::min(1.5, scale_ * std::exp(2 * (accepted - 0.3)));
    return accepted;
  }

  Particles particles_;
  const Likelihood& likelihood_;
  Random& random_;
  double power_ = 0;  ///< of the likelihood: 0 is the prior and 1 the posterior
  double scale_ = 0.7;
};

}  // namespace

Points latin_hypercube(std::size_t count, std::size_t dimensions, Random& random) {
  Points points(count);
  for (std::size_t dimension = 0; dimension < dimensions; ++dimension) {
    const std::vector<double> shares = stratified_shares(count, random);
    for (std::size_t i = 0; i < count; ++i) points[i].push_back(shares[i]);
  }
  return points;
}

Particles sample_posterior(std::size_t count, std::size_t dimensions,
                           const std::function<std::vector<double>(const Points&)>& log_likelihoods,
                           Random& random) {
  Particles start{.points = latin_hypercube(count, dimensions, random)};
  start.log_likelihoods = log_likelihoods(start.points);
  if (std::none_of(start.log_likelihoods.begin(), start.log_likelihoods.end(),
                   [](double value) { return std::isfinite(value); })) {
    return {};
  }
  return Tempering(std::move(start), log_likelihoods, random).run();
}

}  // namespace epitie
