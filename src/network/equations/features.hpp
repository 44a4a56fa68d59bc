#pragma once

#include <vector>

#include "network/structure.hpp"

namespace epitie {

/// A block's statistics turned inside out: what each tally adds to them. With K statistics, in the
/// order of `Structure::statistics`, *features* 0 to K - 1 are their counts and the next K their
/// bases.
struct Features {
  struct Entry {
    std::size_t feature = 0;
    double value = 0;
  };

  explicit Features(const Structure& block) : size(block.statistics.size()) {
    counts.resize(block.tallies);
    bases.resize(block.tallies);
    place_of.resize(block.measures.size());
    for (std::size_t place = 0; place < size; ++place) {
      const Structure::Measure& measure = block.measures[block.statistics[place]];
      place_of[block.statistics[place]] = place;
      for (const auto& [tally, weight] : measure.count.terms)
        counts[tally].push_back({place, weight});
      for (const auto& [tally, weight] : measure.base.terms) {
        bases[tally].push_back({size + place, weight});
      }
    }
  }

  /// What one unit of a tally adds to the log odds. `coefficients` are by place.
  double score(std::size_t tally, std::span<const double> coefficients) const {
    double total = 0;
    for (const Entry& entry : counts[tally]) total += entry.value * coefficients[entry.feature];
    return total;
  }

  std::size_t size = 0;
  std::vector<std::size_t> place_of;  ///< by statistic
  std::vector<std::vector<Entry>> counts, bases;
};

/// The block's coefficients, by place, out of the network's.
inline std::vector<double> coefficients_in(const Structure& block, std::span<const double> all) {
  std::vector<double> own;
  own.reserve(block.statistics.size());
  for (const std::size_t statistic : block.statistics) own.push_back(all[statistic]);
  return own;
}

/// Whether a statistic is a sum over ties, not over people; and whether its base is.
inline bool counts_ties(const Structure& block, std::size_t statistic) {
  const auto& terms = block.measures[statistic].count.terms;
  return !terms.empty() && terms.front().first >= block.kinds();
}
inline bool is_over_ties(const Structure& block, std::size_t statistic) {
  const auto& terms = block.measures[statistic].base.terms;
  return !terms.empty() && terms.front().first >= block.kinds();
}

}  // namespace epitie
