#pragma once

#include <vector>

#include "network/equations/demands.hpp"
#include "network/fit/fitter.hpp"
#include "network/process/network.hpp"

namespace epitie {

/// Keeps one block's statistics on their targets.
///
/// At each turn it solves for the coefficients under which the present people, with their present
/// ties, form just the ties that are needed: those that replace what ends, those that make up for
/// entries, exits and ageing, and a part of whatever is missing. Only the second is estimated, from
/// what happened beyond the flows that were really set. So a target that cannot be reached for a
/// while leaves nothing to unwind.
class BlockHolder {
 public:
  BlockHolder(const Structure& block, const Fit& fit, std::size_t index);

  struct Moment {
    const NetworkSpec& spec;
    const VaryingValues& values;
    const People* people;  ///< without them, ages are taken to be spread as in the fit
    double step;           ///< in years; the next turn can come no sooner
  };
  /// Holds the fitted statistics of the layers marked in `held`, if a turn is due.
  void adjust(const Moment& moment, const std::vector<bool>& held, Network& network);

 private:
  struct Followed {
    std::size_t statistic = 0;
    std::size_t place = 0;
    double first_target = 0, first_coefficient = 0;
    double target = 0;                       // at the last turn
    double lifetime = 0;                     // of a unit of it, in years
    double events = 0;                       // that raise it, a year
    double count_drift = 0, base_drift = 0;  // per year, apart from ties that form and end
    bool is_held = false;
  };
  bool follow_targets(const Moment& moment, const std::vector<bool>& held, double now);
  void look(const Moment& moment, const Network& network, bool has_jumped);
  void count_losses(const Network& network);
  void learn_drifts(double elapsed);
  std::vector<Demand> demands(const Moment& moment, std::span<const double> flows, double interval);
  double wanted_flow(const Followed& one, double closing_rate);
  double wanted_mean(const Followed& one, double closing_rate, double new_base) const;

  Formation formation_;
  std::vector<Followed> followed_;
  std::vector<double> coefficients_;  // by place
  // By feature:
  std::vector<double> stocks_, losses_, last_stocks_, last_gains_;
  double turned_at_ = -infinity;
  double counted_at_ = -infinity;
  double first_turn_ = infinity;
  double next_turn_ = 0;
  double hurry_until_ = -infinity;
  bool is_straining_ = false;
};

}  // namespace epitie
