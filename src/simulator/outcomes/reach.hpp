#pragma once

#include <bitset>
#include <vector>

#include "network/process/network.hpp"

namespace epitie {

/// Forward reachable sets: whom something could reach from a source over ties taken in time order.
/// It follows a fixed number of sources at once, one bit each.
class Reach {
 public:
  static constexpr std::size_t max_sources = 256;

  Reach(const Network& network, const std::vector<PersonId>& sources);

  void tie_formed(const Network& network, const Tie& tie);
  /// Those who leave still count as reached.
  void person_left(PersonId person) { reached_[person].reset(); }
  /// For each source, the people reached so far, itself included.
  const std::vector<double>& sizes() const { return sizes_; }

 private:
  using Sources = std::bitset<max_sources>;
  void spread(const Network& network, PersonId from, Sources sources);

  PerPerson<Sources> reached_;
  std::vector<double> sizes_;
};

/// The size of each connected component, across all layers.
std::vector<std::size_t> component_sizes(const Network& network, const People& people);

}  // namespace epitie
