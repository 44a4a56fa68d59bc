#pragma once

#include "core/burden.hpp"
#include "study/analysis/units.hpp"

namespace epitie::study {

/// What the numbers of a comparison refer to; each is missing where the model does not say.
struct ImpactBasis {
  ComparedYears years;
  double population = missing;  ///< the baseline's mean over the years of `years.health`
  std::optional<CostBasis> costs;
  bool as_released = false;  ///< only the measures that release 0.1.0 had
};

/// An outcome that `impact` divides costs by in place of `infections`, if the units have it.
inline constexpr const char* costed_infections = "infections in the years costed";

/// What an alternative averts and costs. It has no rows if the model counts none of that.
Table impact(const Units& baseline, const Units& alternative, const Warn& warn,
             const ImpactBasis& basis = {});

}  // namespace epitie::study
