#pragma once

#include <optional>
#include <vector>

#include "network/holding/block_holder.hpp"

namespace epitie {

/// Holds the layers that ask for it, and any layer from when one of its targets first changes.
class TargetHolder {
 public:
  /// The network that it adjusts must have the fit's structure.
  TargetHolder(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values);

  /// Call before each step.
  void adjust(const BlockHolder::Moment& moment, const Fit& fit, Network& network);
  /// As release 0.1.0 had it.
  void adjust(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values,
              Network& network) {
    adjust({spec, values, nullptr, 7 / days_per_year}, fit, network);
  }

 private:
  std::vector<bool> layer_held_;
  std::vector<std::optional<BlockHolder>> blocks_;
};

}  // namespace epitie
