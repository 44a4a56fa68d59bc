#pragma once

#include <optional>
#include <string_view>

#include "simulator/engine/module.hpp"

namespace epitie {

/// What infection does to a person, and how infectious it makes them.
class HivCourse : public Module {
 public:
  HivCourse* as_course() final { return this; }

  /// The chance of infection per act at the usual rate of acts, now. `factor` multiplies the risk
  /// of each act, which is then capped at 1; illness may also make acts fewer.
  virtual double exposure(World& world, PersonId source, PersonId target, double factor) = 0;
  /// A ceiling on `exposure` with a factor of 1, until the source's care next changes.
  virtual RiskBound bound(World& world, PersonId source, PersonId target) = 0;
  /// For one-off contacts: `bound` for anyone among `targets`. Without it every contact of the
  /// infected is drawn, which is slower but as exact.
  virtual RiskBound bound_for(World& /*world*/, PersonId /*source*/, const Group& /*targets*/) {
    return {infinity};
  }
  /// Such as "acute", "chronic" or "aids".
  virtual std::string_view stage(World& world, PersonId person) = 0;

  /// When an untreated person's CD4 count falls, or fell, to `cells`.
  virtual double time_at_cd4(PersonId /*person*/, double /*cells*/) const { return infinity; }
  /// `adherence` is the chance of taking the drugs in any one period.
  virtual void start_art(World& /*world*/, PersonId /*person*/, double /*adherence*/) {}
  virtual void stop_art(World& /*world*/, PersonId /*person*/) {}
  virtual bool suppressed(World& /*world*/, PersonId /*person*/) { return false; }

  struct Treatment {
    std::optional<double> adherence;  ///< with which they last started ART, if they ever did
    bool dosed = false;               ///< in the present period
    double changed_at = infinity;     ///< when care last altered `bound`; infinity if unknown
  };
  virtual Treatment treatment(World& /*world*/, PersonId /*person*/) { return {}; }
};

}  // namespace epitie
