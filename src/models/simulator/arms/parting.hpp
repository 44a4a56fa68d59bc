#pragma once

#include "core/burden.hpp"
#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// When two scenarios first ask for different things. It goes by their values for each kind of
/// person, whatever form those are written in, and not by whether their runs can be shared. The
/// keys of a programme count only from when the programme starts.
Parting first_parting(const Plan& baseline, const Plan& alternative);

/// The keys in which they differ at some time in the run.
std::vector<std::string> changed_keys(const Plan& baseline, const Plan& alternative);

}  // namespace epitie
