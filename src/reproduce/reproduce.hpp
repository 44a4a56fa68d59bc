#pragma once

#include <string>
#include <vector>

#include "study/options.hpp"

namespace epitie::reproduce {

std::vector<std::string> study_names();

/// Recomputes the published tables and figures of one study, or of all if `study` is empty. It may
/// be the start of a study's name or of a scenario's. `quick` uses fewer and smaller runs.
///
/// What to run, look up and draw is data, in scenarios/data/published. The results have the table
/// `comparison` and a table `figure_NAME` for each figure.
Results compare_with_published(const std::string& study, bool quick, const study::Options& options);

/// "agrees" if `ours` is within `tolerance` of `published`, beyond twice its Monte Carlo error.
std::string verdict(double published, double ours, double tolerance, double error,
                    const std::string& reason);

}  // namespace epitie::reproduce
