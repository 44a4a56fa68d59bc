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
  // While a target is being caught up with.
  static constexpr double hurried_interval = 20 / days_per_year;
  // A miss is not closed in fewer events than this, or chance would jerk the coefficients about.
  static constexpr double fewest_events = 25;

  struct Followed {
    std::size_t statistic = 0;
    std::size_t place = 0;
    double anchor_target = 0, anchor = 0;  // a stationary coefficient, and the target that it meets
    double target = 0;                     // at the last turn
    double lifetime = 0;                   // of a unit of it, in years
    double events = 0;                     // that raise it, a year
    double count_drift = 0, base_drift = 0;  // per year, apart from ties that form and end
    // If it is held by the rate at which its ties form: those that did form, and were expected to.
    double formed = 0, recently_formed = 0, recently_expected = 0;
    bool is_held = false, is_rate = false, has_nobody = false;
  };
  bool follow_targets(const Moment& moment, const std::vector<bool>& held, const Network& network);
  void look(const Moment& moment, const Network& network);
  void count_losses(const Network& network);
  void learn_drifts(double elapsed);
  void learn_errors(const Network& network, double elapsed);
  std::vector<double> solve(const Moment& moment, double interval);
  void move_anchors(double now);
  Range bounds_of(const Followed& one) const;
  /// `effort` is the share of the misses to close, out of what a turn usually closes.
  std::vector<Demand> demands(const Moment& moment, std::span<const double> flows, double interval,
                              double effort) const;
  double wanted_flow(const Followed& one, double closing_rate, double effort) const;
  double wanted_mean(const Followed& one, double closing_rate, double effort,
                     double new_base) const;

  Formation formation_;
  std::vector<Followed> followed_;
  std::vector<double> coefficients_;  // by place
  // By feature:
  std::vector<double> stocks_, losses_, last_stocks_, last_flows_, last_losses_;
  double turned_at_ = -infinity;
  double counted_at_ = -infinity;
  double eligible_at_count_ = 1;
  double unsettled_at_ = -1;
  double first_turn_ = infinity;
  double next_turn_ = 0;
  double hurry_until_ = -infinity;
  bool is_stuck_ = false;  // even the present statistics could not be kept
};

}  // namespace epitie
