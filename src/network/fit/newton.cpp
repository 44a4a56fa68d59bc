#include "network/fit/newton.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "network/fit/first_network.hpp"

namespace epitie {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Times here are in mean durations; the statistics forget their past within about one.
constexpr double sampling_interval = 0.25;
constexpr double settling_time = 3;
// The long runs are shared among a fixed number, so that the fit is the same on any threads.
constexpr std::size_t long_chains = 4;
constexpr int max_rounds = 60;
// Attempts allowed in all, which bounds the time to refuse targets that cannot be met.
constexpr std::uint64_t attempt_budget = 150'000'000;
// Past these, it is worth the time to check the targets more closely.
constexpr std::uint64_t usual_attempts = 25'000'000;

VectorXd solve_linear(const MatrixXd& matrix, const VectorXd& right) {
  Eigen::FullPivLU<MatrixXd> factors(matrix);
  return factors.setThreshold(0).solve(right);
}

/// A row for each look at a network, and a column for each goal.
struct Samples {
  MatrixXd counts;
  MatrixXd bases;
  VectorXd ties;
};

struct Moments {
  VectorXd miss;      // the mean of each count less its target
  MatrixXd response;  // the covariance of misses with counts, which is their derivative
  MatrixXd covariance;
  VectorXd miss_variance;
  VectorXd base;
  double ties = 0;

  /// The largest miss, in standard deviations.
  double worst_miss(Index* which = nullptr) const {
    Index unused = 0;
    return (miss.array().abs() / (miss_variance.array() + 1e-9).sqrt())
        .maxCoeff(which ? which : &unused);
  }
};

class Newton {
 public:
  Newton(Fit& fit, const People& people, const Context& context)
      : fit_(fit), people_(people), context_(context), size_(std::ssize(fit.goals)) {
    chains_.push_back(first_network(fit, people, Random(0, 0, "fit")));
  }

  void solve() {
    const Moments near = approach();
    while (chains_.size() < long_chains) {
      Network copy = chains_.front();
      copy.reseed(Random(0, chains_.size(), "fit"));
      chains_.push_back(std::move(copy));
    }
    // Estimates from ever longer runs, averaged by their length.
    const double events_per_duration = 2 * near.ties + 50;
    const double longest = std::clamp(6e6 / events_per_duration, 4 * short_span(), 8000.0);
    VectorXd average = VectorXd::Zero(size_);
    MatrixXd response = MatrixXd::Zero(size_, size_);
    double averaged = 0;
    for (double span = std::max(longest / 8, short_span()); averaged < longest;) {
      Moments moments = sample(span);
      const bool close = moments.worst_miss() < 0.25 + 4 / std::sqrt(span);
      if (close) {
        fit_.bases.assign(moments.base.begin(), moments.base.end());
        response += span * moments.response;
        averaged += span;
        moments.response = response / averaged;
      }
      const VectorXd estimate = coefficients() + step(moments);
      if (close) average += (estimate - average) * span / averaged;
      move_to(close ? average : estimate, moments);
      if (close) span = std::min(3 * span, std::max(longest - averaged, span));
    }
    response /= averaged;
    for (Index row = 0; row < size_; ++row) {
      for (Index column = 0; column < size_; ++column)
        fit_.response.push_back(response(row, column));
    }
  }

 private:
  double short_span() const { return 8 + 3.0 * static_cast<double>(size_); }

  /// Short runs and damped steps, until the targets are within reach of a linear step.
  Moments approach() {
    Moments moments = sample(short_span());
    refuse_if_collinear(moments);
    while (true) {
      move_to(coefficients() + step(moments), moments);
      if (moments.worst_miss() < 2) return moments;
      moments = sample(std::max(short_span(), std::min(200.0, 20'000 / (moments.ties + 1))));
    }
  }

  /// Fills one chain's share of the rows. Returns false if it ran out of attempts.
  bool run_chain(std::size_t chain, std::uint64_t allowance, Samples& samples) {
    Network& network = chains_[chain];
    const std::uint64_t most = network.proposals() + allowance;
    const auto advance = [&](double span) {
      context_.check_stop();
      const double end = network.now() + span;
      while (network.proposals() < most && network.next_change(end, Network::Report::formations)) {
      }
      return network.proposals() < most;
    };
    if (!advance(settling_time)) return false;
    for (auto row = static_cast<Index>(chain); row < samples.ties.size();
         row += std::ssize(chains_)) {
      if (!advance(sampling_interval)) return false;
      for (Index k = 0; k < size_; ++k) {
        samples.counts(row, k) = network.count(fit_.goals[k].statistic);
        samples.bases(row, k) = network.base(fit_.goals[k].statistic);
      }
      for (std::size_t layer = 0; layer < network.layers(); ++layer) {
        samples.ties[row] += static_cast<double>(network.ties(layer));
      }
    }
    return true;
  }

  Samples run_chains(Index rows) {
    Samples samples{MatrixXd(rows, size_), MatrixXd(rows, size_), VectorXd::Zero(rows)};
    const auto proposals = [&] {
      std::uint64_t total = 0;
      for (const Network& chain : chains_) total += chain.proposals();
      return total;
    };
    const std::uint64_t before = proposals();
    const std::uint64_t allowance = (budget_ - std::min(spent_, budget_)) / chains_.size();
    std::atomic<bool> complete = true;
    const auto run = [&](std::size_t chain) {
      if (!run_chain(chain, allowance, samples)) complete = false;
    };
    try {
      if (context_.parallel) {
        context_.parallel(chains_.size(), run);
      } else {
        for (std::size_t chain = 0; chain < chains_.size(); ++chain) run(chain);
      }
    } catch (const InputError&) {
      give_up();  // the coefficients have run away
    }
    spent_ += proposals() - before;
    if (complete) return samples;
    if (budget_ == attempt_budget) give_up();
    check_numeric_goals(*fit_.structure, people_, fit_.goals);
    budget_ = attempt_budget;
    return run_chains(rows);
  }

  Moments sample(double span) {
    const auto rows = static_cast<Index>(span / sampling_interval);
    auto [counts, bases, ties] = run_chains(rows);
    MatrixXd misses = counts;
    for (Index k = 0; k < size_; ++k) misses.col(k) -= fit_.goals[k].target * bases.col(k);
    Moments moments{.base = bases.colwise().mean(), .ties = ties.mean()};
    moments.miss = misses.colwise().mean();
    counts.rowwise() -= counts.colwise().mean().eval();
    misses.rowwise() -= moments.miss.transpose();
    const auto divisor = static_cast<double>(rows - 1);
    moments.response = misses.transpose().lazyProduct(counts) / divisor;
    moments.covariance = counts.transpose().lazyProduct(counts) / divisor;
    moments.miss_variance = misses.colwise().squaredNorm() / divisor;
    return moments;
  }

  /// A Newton step, shortened so that no rate changes by much more than a factor of e.
  VectorXd step(const Moments& moments) const {
    MatrixXd response = moments.response;
    for (Index k = 0; k < size_; ++k) {
      // A count that never moved still responds to its coefficient.
      if (moments.covariance(k, k) < 1e-9) response(k, k) += 0.1;
    }
    response.diagonal() *= 1 + 1e-9;
    const VectorXd full = -solve_linear(response, moments.miss);
    double length =
        std::sqrt(std::abs(full.dot(moments.covariance.lazyProduct(full))) / (moments.ties + 1));
    for (Index k = 0; k < size_; ++k) {
      if (!is_numeric(k) && !counts_all_ties(k)) length = std::max(length, std::abs(full[k]) / 1.5);
    }
    if (moments.ties < 1) length = std::max(length, full.cwiseAbs().maxCoeff() / 1.5);
    return full / std::max(length, 1.0);
  }

  bool is_numeric(Index goal) const {
    return fit_.structure->is_numeric(fit_.goals[goal].statistic);
  }

  /// Such a coefficient must be free to move far, to offset that of a numeric term.
  bool counts_all_ties(Index goal) const {
    return fit_.structure->measures[fit_.goals[goal].statistic].counts_all_ties;
  }

  VectorXd coefficients() const {
    VectorXd values(size_);
    for (Index k = 0; k < size_; ++k) values[k] = fit_.coefficients[fit_.goals[k].statistic];
    return values;
  }

  void move_to(const VectorXd& values, const Moments& basis) {
    basis.worst_miss(&furthest_);
    if (++rounds_ > max_rounds || !values.allFinite()) give_up();
    for (Index k = 0; k < size_; ++k) fit_.coefficients[fit_.goals[k].statistic] = values[k];
    for (Network& chain : chains_) chain.set_coefficients(fit_.coefficients);
  }

  /// A numeric term can repeat others in ways that the linear program does not see.
  void refuse_if_collinear(const Moments& moments) const {
    const VectorXd scale = (moments.covariance.diagonal().array() + 1e-300).rsqrt();
    MatrixXd correlation = scale.asDiagonal() * moments.covariance * scale.asDiagonal();
    correlation.diagonal().setOnes();
    // Just off singular, the solution is huge along any exact dependence and modest elsewhere.
    correlation.diagonal().array() += 1e-12;
    const VectorXd dependence =
        solve_linear(correlation, VectorXd::LinSpaced(size_, 1, 2).cwiseSqrt());
    const double largest = dependence.cwiseAbs().maxCoeff();
    if (largest < 1e8) return;
    std::vector<Goal> involved;
    bool numeric = false;
    for (Index k = 0; k < size_; ++k) {
      if (std::abs(dependence[k]) < 1e-4 * largest) continue;
      involved.push_back(fit_.goals[k]);
      numeric = numeric || is_numeric(k);
    }
    if (numeric && moments.ties > 10) refuse_as_redundant(involved);
  }

  [[noreturn]] void give_up() const {
    check_numeric_goals(*fit_.structure, people_, fit_.goals);
    throw InputError(
        "no fit of the network was found, by equations or by simulation, and {} was the furthest "
        "from its target. These targets are not proved impossible, but may be too near a limit: {}",
        fit_.goals[furthest_].key, list_goals(fit_.goals));
  }

  Fit& fit_;
  const People& people_;
  const Context& context_;
  std::vector<Network> chains_;
  Index size_;
  int rounds_ = 0;
  Index furthest_ = 0;
  std::uint64_t budget_ = usual_attempts;
  std::uint64_t spent_ = 0;
};

}  // namespace

std::vector<double> inverse_response(const Fit& fit, const std::vector<std::size_t>& goals) {
  const Index size = std::ssize(goals);
  MatrixXd transposed(size, size);
  for (Index row = 0; row < size; ++row) {
    for (Index column = 0; column < size; ++column) {
      transposed(column, row) = fit.response[goals[row] * fit.goals.size() + goals[column]];
    }
  }
  std::vector<double> inverse;
  for (Index row = 0; row < size; ++row) {
    const VectorXd solved = solve_linear(transposed, VectorXd::Unit(size, row));
    inverse.insert(inverse.end(), solved.begin(), solved.end());
  }
  return inverse;
}

void solve_for_coefficients(Fit& fit, const People& people, const Context& context) {
  if (!fit.goals.empty()) Newton(fit, people, context).solve();
}

}  // namespace epitie
