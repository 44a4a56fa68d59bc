#include "simulator/partnerships/quota/quota.hpp"

namespace epitie {

std::vector<ModulePlan> read_quota_layers(const ModuleInputs& inputs, Duration step) {
  const auto layer_at = [&](std::size_t index) {
    return QuotaLayer{inputs,
                      inputs.in.section("network").section(inputs.network.layers[index].name),
                      index, step};
  };
  std::vector<ModulePlan> plans;
  std::vector<std::size_t> by_share;
  std::vector<std::size_t> by_allowance;
  const bool cataloguing = inputs.in.cataloguing();
  for (std::size_t index = 0; index < inputs.network.layers.size(); ++index) {
    const QuotaLayer layer = layer_at(index);
    if ((layer.spec().forms_ties || layer.spec().of_contacts) && !cataloguing) continue;
    const Value scenario = inputs.in.scenario();
    layer.in.require(layer.spec().man_woman, "pairs", "should be \"man-woman\" under this rule");
    for (const char* key : {"serosorting", "art_homophily"}) {
      const Value* given = scenario.find(layer.in.full_key(key));
      layer.in.require(given == nullptr || (given->quantity() && given->quantity()->amount == 0),
                       key, "needs rule = \"random-graph\"");
    }
    const bool is_share = layer.in.text({.key = "rule"}) == "share";
    if (is_share || cataloguing) by_share.push_back(index);
    if (!is_share) by_allowance.push_back(index);
    layer.in.require(by_allowance.size() <= 1, "rule", "can be \"allowance\" in one layer only");
    plans.push_back(read_tie_ending(layer));
  }
  for (const std::size_t index : by_share) {
    plans.push_back(read_share_rule(layer_at(index), !by_allowance.empty()));
  }
  for (const std::size_t index : by_allowance) {
    plans.push_back(read_allowance_rule(layer_at(index), by_share));
  }
  for (ModulePlan& plan : plans) plan.phase = ModulePlan::Phase::ties;
  return plans;
}

}  // namespace epitie
