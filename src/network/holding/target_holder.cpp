#include "network/holding/target_holder.hpp"

namespace epitie {

TargetHolder::TargetHolder(const NetworkSpec& spec, const Fit& fit, const VaryingValues& /*values*/)
    : layer_held_(spec.layers.size()), blocks_(fit.structure->blocks()) {}

void TargetHolder::adjust(const BlockHolder::Moment& moment, const Fit& fit, Network& network) {
  const NetworkSpec& spec = moment.spec;
  for (const Goal& goal : fit.goals) {
    const Statistic& statistic = spec.statistics[goal.statistic];
    const LayerSpec& layer = spec.layers[statistic.layer];
    if (layer_held_[statistic.layer]) continue;
    layer_held_[statistic.layer] =
        layer.hold_targets || network.now() >= layer.held_from - 1e-9 ||
        (moment.values.any_scheduled() && statistic.target(moment.values) != goal.target);
  }
  for (std::size_t layer = 0; layer < spec.layers.size(); ++layer) {
    // Contacts are not drawn, so even with fixed coefficients their number must be worked out.
    if (!layer_held_[layer] && !spec.layers[layer].of_contacts) continue;
    const std::size_t index = fit.structure->block_of(layer);
    if (!blocks_[index]) blocks_[index].emplace(network.structure_of(layer), fit, index);
  }
  for (std::optional<BlockHolder>& block : blocks_) {
    if (block) block->adjust(moment, layer_held_, network);
  }
}

}  // namespace epitie
