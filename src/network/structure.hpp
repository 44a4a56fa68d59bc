#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/network_spec.hpp"
#include "network/strata.hpp"

namespace epitie {

/// A weighted sum of a network's tallies.
struct Sum {
  std::vector<std::pair<std::size_t, double>> terms;

  double of(std::span<const double> tallies) const {
    double total = 0;
    for (const auto& [tally, weight] : terms) total += weight * tallies[tally];
    return total;
  }
};

/// A network's specification, compiled to tables.
///
/// A person's *kind* is their stratum and their degree in each layer, counted up to a top degree
/// beyond which no term sees a difference. The network keeps running *tallies*: people by kind,
/// then each layer's ties by pair of strata, then each numeric term's sum. Every statistic is a
/// weighted sum of these, so nothing ever has to be recounted.
struct Structure {
  struct Measure {
    std::size_t layer = 0;
    Sum count;
    Sum base;
    bool counts_all_ties = false;
    double drift = 0;  ///< what a year of ageing adds to the count, per unit of base
  };
  struct NumericTerm {
    NumericForm form;
    std::size_t statistic = 0;
    std::size_t tally = 0;
    std::vector<double> applies;  ///< by pair of strata
  };
  struct Layer {
    int top_degree = 0;
    std::size_t stride = 1;  ///< what one more tie adds to a kind
    bool forms_ties = true;
    std::vector<std::uint8_t> eligible;  ///< by stratum
    std::vector<NumericTerm> numeric_terms;
  };

  Structure(const NetworkSpec& spec, const Population& population, const Vocabulary& vocabulary,
            const VaryingValues& values);

  Strata strata;
  std::vector<Layer> layers;
  std::vector<Measure> measures;  ///< one for each statistic
  std::size_t states = 1;         ///< kinds in each stratum
  std::size_t tallies = 0;
  /// By tally: whether it may be above zero. Constraints, and targets at a bound, clear it.
  std::vector<std::uint8_t> allowed;
  Range ages;
  std::vector<Range> number_ranges;

  std::size_t kinds() const { return strata.size() * states; }
  std::size_t pairs() const { return strata.size() * strata.size(); }
  /// The place of an unordered pair of strata; the later stratum, and so a man, comes first.
  std::size_t pair(std::size_t one, std::size_t other) const {
    return std::max(one, other) * strata.size() + std::min(one, other);
  }
  std::size_t tie_tally(std::size_t layer, std::size_t pair_place) const {
    return kinds() + layer * pairs() + pair_place;
  }
  int degree(std::size_t kind, std::size_t layer) const {
    return static_cast<int>(kind % states / layers[layer].stride) % (layers[layer].top_degree + 1);
  }
  /// The kind after gaining a tie.
  std::size_t raised(std::size_t kind, std::size_t layer) const {
    return degree(kind, layer) < layers[layer].top_degree ? kind + layers[layer].stride : kind;
  }
  bool is_numeric(std::size_t statistic) const {
    const auto& terms = measures[statistic].count.terms;
    return !terms.empty() && terms.front().first >= tie_tally(layers.size(), 0);
  }
  const Range& range_of(int variable) const {
    return variable == NumericForm::age ? ages : number_ranges[static_cast<std::size_t>(variable)];
  }

  /// Calls visit(place, traits, traits) for each unordered pair of strata.
  template <typename Visit>
  void for_each_pair(Visit visit) const {
    for (std::size_t one = 0; one < strata.size(); ++one) {
      for (std::size_t other = 0; other <= one; ++other) {
        visit(pair(one, other), strata.typical(one), strata.typical(other));
      }
    }
  }

 private:
  void lay_out_kinds(const NetworkSpec& spec, const VaryingValues& values);
  void apply_constraints(const NetworkSpec& spec, const VaryingValues& values);
  Measure compile(const Statistic& statistic);
};

}  // namespace epitie
