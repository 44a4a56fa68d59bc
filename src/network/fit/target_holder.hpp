#pragma once

#include <vector>

#include "network/fit/fitter.hpp"
#include "network/process/network.hpp"

namespace epitie {

/// Keeps statistics on their targets while the population changes, by adjusting coefficients.
///
/// A coefficient acts on the stock of ties with a lag of about one duration D. An integral term
/// alone must therefore be slow, or it oscillates; with a proportional term beside it the loop is
/// critically damped, and a steady drift leaves an error of only its size over `integral_gain`.
class TargetHolder {
 public:
  TargetHolder(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values);

  /// Holds the layers that ask for it, and any layer from when one of its targets first changes.
  void adjust(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values,
              Network& network);

 private:
  void choose_held(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values,
                   double now);

  std::vector<bool> layer_held_;
  std::vector<double> first_targets_;  // by goal
  std::vector<std::size_t> held_;      // goals
  std::vector<double> inverse_response_;
  std::vector<double> integral_;  // by statistic
  std::vector<double> misses_;
  std::vector<double> coefficients_;
  double adjusted_at_ = 0;
};

}  // namespace epitie
