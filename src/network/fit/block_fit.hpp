#pragma once

#include "network/fit/fitter.hpp"

namespace epitie {

/// What is to be fitted in one block.
struct FitTask {
  const Structure& block;
  const People& sample;
  double each = 1;  ///< how many people one in the sample stands for
  std::vector<Goal> goals;
  std::vector<double> coefficients;  ///< to start from
  bool has_brief_ties = false;
  /// Several draws of a small population together, which stand for all runs better than one does.
  std::function<People()> pool;
};

/// A fit of that block alone: by equations, and then by simulation where they are in doubt.
Fit fit_block(const FitTask& task, const Context& context);

/// `check_goals`, except that rates of contact may be 0, and may disagree, and so are left out.
Feasible check_block_goals(const Structure& block, const People& people,
                           const std::vector<Goal>& goals);

}  // namespace epitie
