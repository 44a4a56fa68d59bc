#pragma once

#include <array>
#include <string>
#include <vector>

#include "survey/targets/estimates.hpp"

namespace epitie::survey {

/// The targets that every scenario needs. Where the survey has no estimate but sets bounds, the
/// middle of those stands in; where it sets none, the target is `missing`.
struct NetworkTargets {
  NetworkTargets(const Estimates& found, const Interviews& survey, Trust trust);

  /// The names of those that are `missing`.
  std::vector<std::string> lacking() const;

  double mean_degree = missing;
  std::array<double, 2> concurrency{missing, missing};  ///< women, men
  double duration = missing;                            ///< years
  /// How each stand-in was chosen; empty for an estimate.
  std::string degree_note;
  std::string concurrency_note;
  std::string duration_note;
};

}  // namespace epitie::survey
