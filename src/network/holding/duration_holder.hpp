#pragma once

#include <vector>

#include "network/process/network.hpp"

namespace epitie {

/// Gives a layer's ties their duration, however they end. Partners break up at one over the
/// duration, less the rate at which ties are cut because someone leaves or changes group. Unless
/// the scenario gives an exit rate, that is measured as the run goes.
class DurationHolder {
 public:
  DurationHolder(const NetworkSpec& spec, std::size_t layer, const Structure& block,
                 const VaryingValues& values);

  /// Call at the start, and before each step.
  void adjust(const NetworkSpec& spec, const VaryingValues& values, Network& network);

 private:
  /// The ties that take their duration from one pair of groups.
  struct TieClass {
    Traits one, other;
    std::vector<std::size_t> pairs;
    double duration = 0;
    double ties = 0, cuts = 0;                     // at the last look
    double recent_tie_years = 0, recent_cuts = 0;  // the older count for less
  };
  void look(const Network& network);

  std::size_t layer_;
  std::vector<TieClass> classes_;
  double looked_at_ = -infinity;
};

}  // namespace epitie
