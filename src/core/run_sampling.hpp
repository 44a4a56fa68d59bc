#pragma once

// Under `[uncertainty]`, the runs that `Setup::conclude` is given are not all independent.

#include <span>
#include <vector>

#include "core/model.hpp"

namespace epitie {

/// Where a run stands in a study's samples. Runs of a study that draws no inputs have none.
struct RunSampling {
  double block = 0;  ///< runs with the same number share some or all of their inputs
  /// Runs of this sample, if it is one of the independent draws of a finished study; or else 0.
  double replicates = 0;
};
inline constexpr Working<RunSampling> run_sampling{"sampling"};

/// The runs in blocks that are independent of each other. An interval of a mean over runs must
/// count blocks, not runs.
inline std::vector<std::span<const Run>> independent_blocks(std::span<const Run> runs) {
  std::vector<std::span<const Run>> blocks;
  const auto together = [](const Run& one, const Run& other) {
    return one.workings.size(run_sampling) > 0 &&
           one.workings.at(run_sampling).block == other.workings.at(run_sampling).block;
  };
  for (std::size_t first = 0, end = 0; first < runs.size(); first = end) {
    for (end = first + 1; end < runs.size() && together(runs[first], runs[end]);) ++end;
    blocks.push_back(runs.subspan(first, end - first));
  }
  return blocks;
}

}  // namespace epitie
