#pragma once

#include "simulator/coinfections/coinfections.hpp"
#include "simulator/engine/peer.hpp"

namespace epitie {

/// How active co-infections multiply the risk of HIV per act.
struct CofactorRules {
  enum class Combine { maximum, product, overall_maximum };
  struct Effect {
    double infectiousness = 1;
    double susceptibility = 1;
    bool in_any_stage = false;
  };

  Combine combine = Combine::maximum;
  std::vector<Effect> effects;  ///< by infection

  /// With these infections active in the partner with HIV, and these in the other.
  double factor(InfectionSet in_source, InfectionSet in_target) const;
};

CofactorRules read_cofactors(const ParameterReader& top, const CoinfectionSpecs& specs);

/// Applies the rules, and credits each HIV infection to the co-infections behind it.
class Cofactors : public Copyable<Cofactors> {
 public:
  explicit Cofactors(CofactorRules rules);

  const CofactorRules& rules() const { return rules_; }
  /// For modules of release 0.1.0: stands in where an exposure has no `source_coinfections`.
  void set_outside_source(InfectionSet active) { outside_ = active; }

  Interests interests() const override { return {.hiv_risk = true}; }
  double exposure_factor(World& world, const Exposure& exposure) override;
  double hiv_factor(World& world, PersonId source, PersonId target) override {
    return exposure_factor(world, {target, source, source == nobody ? Route::outside : Route::tie});
  }
  double highest_hiv_factor(const World& /*world*/) const override { return highest_; }
  void infected(World& world, const Infection& infection) override;
  /// The share attributable to each infection, and then to all together.
  void measure(World& world, std::span<double> outcomes) override;

 private:
  struct Active {
    InfectionSet in_source = 0;
    InfectionSet in_target = 0;
  };
  Active active_at(const World& world, const Exposure& exposure);
  InfectionSet active_in(const World& world, PersonId person, bool has_hiv, InfectionSet among);

  CofactorRules rules_;
  InfectionSet act_in_source_ = 0;
  InfectionSet act_in_target_ = 0;
  double highest_ = 1;
  Peer<Coinfections> state_;
  InfectionSet outside_ = 0;
  double infections_ = 0;
  std::vector<double> attributed_;
};

}  // namespace epitie
