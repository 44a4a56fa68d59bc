#pragma once

#include "simulator/engine/module.hpp"
#include "simulator/programmes/places.hpp"

namespace epitie {

struct ArtParameters {
  enum class Surplus { stop_at_cuts, stop, keep };

  Coverage coverage;
  Surplus surplus = Surplus::stop_at_cuts;
  bool by_cd4 = true;
  double eligible_cd4 = 0;
  std::vector<double> starting_cd4;  ///< the chance of a starting count of at most 0, 1, 2, ...
  VaryingId full_adherers{};
  VaryingId partial_adherence{};
};

/// ART up to a coverage.
ModulePlan read_art_coverage(const ModuleInputs& inputs);
std::unique_ptr<Module> make_art_coverage(const ArtParameters& parameters);

}  // namespace epitie
