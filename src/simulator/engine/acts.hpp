#pragma once

#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// How often the partners in a tie have sex, and how often with a condom. Acts are never drawn:
/// each infection uses these rates in its hazard.
struct Acts {
  struct Layer {
    VaryingId rate{};
    VaryingId condom_use{};
    int at_start = 0;  ///< acts at the moment a tie forms
  };
  std::vector<Layer> layers;
  VaryingId dilution{};
  VaryingId condom_efficacy{};
  bool set_by_source = false;  ///< the infected partner's group and ties decide the rate alone
  /// That partner, while another infection's hazard is worked out; otherwise the one with HIV.
  PersonId other_source = nobody;

  /// Acts per year.
  double rate(const World& world, const Tie& tie) const;
  double highest_rate(const World& world, std::size_t layer) const;
  /// The share of the risk that condoms leave.
  double unprotected(const World& world, const Tie& tie) const;
};

Acts read_acts(const ModuleInputs& inputs);

}  // namespace epitie
