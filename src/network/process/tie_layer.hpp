#pragma once

#include <optional>
#include <vector>

#include "network/process/attempts.hpp"

namespace epitie {

/// What a `Network` keeps for one layer.
struct TieLayer {
  /// A person in one layer: all that an event reads of them, in a quarter of a cache line.
  struct Node {
    TieStore::End head = 0;
    std::uint32_t position = 0;  // in their pool
    float birth = 0;
    std::uint16_t kind = 0;
    std::uint16_t degree : 8 = 0;  // not a char, whose stores could alias anything
    std::uint16_t band : 7 = 0;
    std::uint16_t marked : 1 = 0;
  };
  /// Most layers have one numeric term, on every tie's age gap, which has a quick path.
  struct AgeGap {
    std::size_t statistic = 0;
    std::size_t tally = 0;
    double centre = 0;
  };

  std::uint32_t index = 0;
  const Structure* structure = nullptr;
  const Structure::Layer* shape = nullptr;
  const std::uint16_t* stratum_of_kind = nullptr;
  std::size_t strata = 0;
  std::size_t states = 0;
  std::size_t first_male_kind = 0;
  std::size_t block_tallies = 0;  // where the block's begin among the network's tallies
  std::size_t first_tally = 0;    // where its own ties' do
  bool is_joined = false;         // its block has other layers
  bool leads_block = true;        // and so tallies its people
  /// It forms man-woman ties, is alone in its block, and has no numeric term but a plain age gap.
  /// The functions that take `plain` leave out what such a layer does not need.
  bool is_plain = false;
  bool is_by_sex = false;  // women are stratum 0 and men 1, and all are eligible
  bool forms_ties = true;  // if not, it has no seats and no proposals
  std::size_t stride = 0;  // these two are the shape's, kept near
  int top_degree = 0;
  std::optional<AgeGap> plain_age_gap;
  std::vector<Node> nodes;
  TieStore ties;
  PartnerPools pools;
  std::vector<double> heads;  // by stratum
  std::size_t eligible = 0;
  std::size_t timed_eligible = 0;  // a floor on `eligible`, at which the proposals' rate was set
  TieId timed_places = 0;          // for which the endings' rate was set
  std::int64_t patience = 0;
  bool needs_weights = true;
  bool needs_proposals = true;
  bool needs_endings = true;
  std::vector<double> durations;  // these three are by pair of strata
  std::vector<double> affinities;
  std::vector<double> ending_chances;  // empty where all ties end at one rate
  double highest_ending_rate = 1;
  Endings endings;
  Proposals proposals;

  /// Any number will do. GCC drops calls of a function that only prefetches, unless it is inlined
  /// first.
  [[gnu::always_inline]] void prefetch(PersonId person) const {
    __builtin_prefetch(nodes.data() + person);
  }
  void follow_reseated() {
    for (const auto& [person, position] : pools.reseated()) nodes[person].position = position;
  }
  std::size_t pair_of(const Node& one, const Node& other) const {
    const std::size_t a = stratum_of_kind[one.kind];
    const std::size_t b = stratum_of_kind[other.kind];
    return std::max(a, b) * strata + std::min(a, b);
  }
  bool tied(const Node& one, PersonId other) const {
    for (TieStore::End end = one.head; end != 0; end = ties.next(end)) {
      if (ties.person(end ^ 1) == other) return true;
    }
    return false;
  }
  double next_time() const { return std::min(proposals.next_time(), endings.next_time()); }
};

}  // namespace epitie
