#pragma once

#include <vector>

#include "simulator/engine/module.hpp"
#include "simulator/released/acts.hpp"

namespace epitie {

/// How often the partners in a tie have sex, and how often with a condom. Acts are never drawn:
/// each infection uses these rates in its hazard.
struct Acts : ReleasedActs {
  struct Layer {
    VaryingId rate{};
    VaryingId condom_use{};
    int at_start = 0;  ///< acts at the moment a tie forms
  };
  std::vector<Layer> layers;
  VaryingId dilution{};
  VaryingId condom_efficacy{};
  bool set_by_source = false;  ///< the infected partner's group and ties decide the rate alone

  /// Acts per year. `source` is the partner with the infection in question.
  double rate(const World& world, const Tie& tie, PersonId source) const;
  using ReleasedActs::rate;
  double highest_rate(const World& world, std::size_t layer) const;
  /// The share of the risk that condoms leave.
  double unprotected(const World& world, const Tie& tie) const;
};

Acts read_acts(const ModuleInputs& inputs);

}  // namespace epitie
