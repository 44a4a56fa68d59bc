#pragma once

#include "study/design/plan.hpp"
#include "study/options.hpp"

namespace epitie::study {

/// How many sets of inputs (a scenario at one sample, with its alternatives) a dry run went
/// through.
struct DryRun {
  std::size_t prepared = 0;
  std::size_t started = 0;  ///< whose first state was set up too
};

/// Throws whatever a run of the plan would be refused for at its start. Every set of inputs is
/// prepared; of many, only some are started, evenly spread.
DryRun dry_run(const Plan& plan, const Options& options = {});

}  // namespace epitie::study
