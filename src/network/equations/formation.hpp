#pragma once

#include <vector>

#include "network/equations/pair_sums.hpp"

namespace epitie {

/// How fast new ties add to a block's statistics, among given people with given ties. Unlike the
/// stationary network this is a plain sum over pairs, and it holds however far from settled the
/// network is.
class Formation {
 public:
  /// The block must outlive it.
  Formation(const Structure& block, Types types, double slack);

  /// Learns how the people of each kind are spread over the bins. `kind_of` gives someone's kind.
  void recount(const People& people, double now,
               const std::function<std::size_t(PersonId)>& kind_of);
  /// Whether a stratum has gained its first people since then.
  bool misses_someone(std::span<const double> tallies) const;
  /// Takes the people of each kind from the block's tallies, and each layer's rate for a pair of
  /// strata before any statistic counts.
  void take(std::span<const double> tallies, std::vector<std::vector<double>> pair_rates);
  /// `coefficients` are by place.
  void move_to(std::span<const double> coefficients);

  const Structure& block() const { return *block_; }
  const Features& features() const { return *features_; }
  const Types& types() const { return types_; }
  /// Per year, by feature; and their derivatives by each coefficient.
  const std::vector<double>& flows() const { return flows_; }
  const Matrix& derivatives() const { return derivatives_; }
  /// A year's new ties and their numeric terms, laid out as the block's tallies.
  const std::vector<double>& new_ties() const { return new_ties_; }
  /// Whether no new tie lowers the statistic in this place.
  bool only_rises(std::size_t place) const { return only_rises_[place]; }

 private:
  void add_layer(std::size_t place, std::span<const double> coefficients);

  const Structure* block_;
  std::shared_ptr<const Features> features_;
  /// By layer and kind: what one more tie adds to the terms on people.
  std::shared_ptr<const std::vector<std::vector<std::vector<Features::Entry>>>> changes_;
  std::vector<bool> only_rises_;
  Types types_;
  double slack_;
  std::vector<PairSums> pairs_;
  Matrix counted_;  // by type and state, as is the next
  Matrix present_;
  std::vector<double> people_;
  std::vector<std::vector<double>> pair_rates_;
  std::vector<double> flows_, new_ties_;
  Matrix derivatives_;
};

}  // namespace epitie
