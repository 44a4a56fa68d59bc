#include "simulator/coinfections/cofactors.hpp"

namespace epitie {

double CofactorRules::factor(InfectionSet in_source, InfectionSet in_target) const {
  std::optional<double> source;
  std::optional<double> target;
  const auto add = [&](std::optional<double>& side, double value) {
    if (value == 1) return;
    side = !side ? value : combine == Combine::product ? *side * value : std::max(*side, value);
  };
  for (std::size_t i = 0; i < effects.size(); ++i) {
    if ((in_source & only(i)) != 0) add(source, effects[i].infectiousness);
    if ((in_target & only(i)) != 0) {
      add(combine == Combine::overall_maximum ? source : target, effects[i].susceptibility);
    }
  }
  return source.value_or(1) * target.value_or(1);
}

Cofactors::Cofactors(CofactorRules rules)
    : rules_(std::move(rules)), attributed_(rules_.effects.size() + 1) {
  InfectionSet raise_in_source = 0;
  InfectionSet raise_in_target = 0;
  for (std::size_t i = 0; i < rules_.effects.size(); ++i) {
    const CofactorRules::Effect& effect = rules_.effects[i];
    if (effect.infectiousness != 1) act_in_source_ |= only(i);
    if (effect.susceptibility != 1) act_in_target_ |= only(i);
    if (effect.infectiousness > 1) raise_in_source |= only(i);
    if (effect.susceptibility > 1) raise_in_target |= only(i);
  }
  highest_ = rules_.factor(raise_in_source, raise_in_target);
}

InfectionSet Cofactors::active_in(const World& world, PersonId person, bool has_hiv,
                                  InfectionSet among) {
  Coinfections& state = state_.in(world);
  InfectionSet active = 0;
  for (std::size_t i = 0; i < rules_.effects.size(); ++i) {
    if ((among & only(i)) != 0 &&
        state.is_active(world, i, person, rules_.effects[i].in_any_stage, has_hiv))
      active |= only(i);
  }
  return active;
}

Cofactors::Active Cofactors::active_at(const World& world, const Exposure& exposure) {
  return {exposure.source == nobody ? exposure.source_coinfections.value_or(outside_)
                                    : active_in(world, exposure.source, true, act_in_source_),
          active_in(world, exposure.target, false, act_in_target_)};
}

double Cofactors::exposure_factor(World& world, const Exposure& exposure) {
  const Active active = active_at(world, exposure);
  return rules_.factor(active.in_source, active.in_target);
}

/// A cofactor accounts for the share of the infection's hazard that would be gone without it.
void Cofactors::infected(World& world, const Infection& infection) {
  if (infection.seeded) return;
  ++infections_;
  if (!infection.exposure) return;
  const Active active = active_at(world, *infection.exposure);
  const double whole = rules_.factor(active.in_source, active.in_target);
  for (std::size_t i = 0; i < rules_.effects.size(); ++i) {
    const auto others = static_cast<InfectionSet>(~only(i));
    attributed_[i] +=
        1 - rules_.factor(active.in_source & others, active.in_target & others) / whole;
  }
  attributed_.back() += 1 - 1 / whole;
}

void Cofactors::measure(World& /*world*/, std::span<double> outcomes) {
  for (std::size_t i = 0; i < attributed_.size(); ++i) outcomes[i] = attributed_[i] / infections_;
}

CofactorRules read_cofactors(const ParameterReader& top, const CoinfectionSpecs& specs) {
  using Combine = CofactorRules::Combine;
  const ParameterReader in = top.section("cofactors");
  CofactorRules rules;
  rules.effects.resize(specs.all.size());
  if (!in.has("")) return rules;
  const std::string combine =
      in.choice({.key = "combine",
                 .fallback = "maximum",
                 .help = "maximum: each partner's largest active cofactor, times the other's. "
                         "overall-maximum: the largest of both partners'. product: all of them",
                 .source = "Cuadros et al. 2011"},
                {"maximum", "overall-maximum", "product"});
  rules.combine = combine == "maximum"   ? Combine::maximum
                  : combine == "product" ? Combine::product
                                         : Combine::overall_maximum;
  for (const std::string& name : in.names("infection")) {
    if (name == "combine") continue;
    const ParameterReader one = in.section(name);
    const std::size_t index = specs.index_of(one, name);
    const auto multiplier = [&](std::string_view key, std::string_view help) {
      return one.number({.key = key, .fallback = 1.0, .range = {0.01, 100}, .help = help});
    };
    rules.effects[index] = {
        multiplier("infectiousness", "Multiplies the risk per act if the partner with HIV has it"),
        multiplier("susceptibility", "Multiplies the risk per act if the other partner has it"),
        one.choice({.key = "when",
                    .fallback = "active",
                    .help = "active: as each stage's `active` says. infected: in every stage"},
                   {"active", "infected"}) == "infected"};
  }
  return rules;
}

}  // namespace epitie
