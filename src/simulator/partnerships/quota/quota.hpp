#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// The modules of the layers whose ties are topped up to a quota at the start of each step (Cuadros
/// et al. 2011), in their order: ties end, then `rule = "share"`, then `rule = "allowance"`.
std::vector<ModulePlan> read_quota_layers(const ModuleInputs& inputs, Duration step);

/// One such layer.
struct QuotaLayer {
  const ModuleInputs& inputs;
  ParameterReader in;  ///< at the layer's table
  std::size_t index;
  Duration step;

  const LayerSpec& spec() const { return inputs.network.layers[index]; }
};

ModulePlan read_tie_ending(const QuotaLayer& layer);
ModulePlan read_share_rule(const QuotaLayer& layer, bool has_allowances);
/// `share_layers` are those whose ties take up part of the allowances before this layer's do.
ModulePlan read_allowance_rule(const QuotaLayer& layer,
                               const std::vector<std::size_t>& share_layers);

/// Who may take another partner.
class Allowances : public Module {
 public:
  virtual bool has_room(World& world, PersonId person) = 0;
};

}  // namespace epitie
