#pragma once

#include <cstdint>
#include <functional>
#include <memory>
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

/// The specification of a *block* of layers, compiled to tables. Layers that no term joins are in
/// separate blocks, and share nothing but their people. Layers and statistics keep their numbers
/// in the whole network; those of other blocks are empty here.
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
    double drift = 0;           ///< what a year of ageing adds to the count, per unit of base
    bool is_recounted = false;  ///< ageing changes it unevenly, so it has no running tally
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
    bool of_contacts = false;
    std::size_t place = 0;  ///< among the block's members
  };

  Structure(const NetworkSpec& spec, const Population& population, const Vocabulary& vocabulary,
            const VaryingValues& values, std::vector<std::size_t> layers_in_block);
  /// With all the layers in one block.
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
  std::vector<std::size_t> members;     ///< the block's layers
  std::vector<std::size_t> statistics;  ///< theirs
  std::vector<std::uint16_t> stratum_of_kind;

  /// The first block stands for the network, and holds the others.
  std::vector<std::shared_ptr<const Structure>> later_blocks;
  /// With several blocks, the same network as one, made when it is first asked for. Only programs
  /// written for release 0.1.0 need it.
  std::function<const Structure&()> as_one_block;

  std::size_t blocks() const { return later_blocks.size() + 1; }
  const Structure& block(std::size_t index) const {
    return index == 0 ? *this : *later_blocks[index - 1];
  }
  /// The number of the block that has the layer; 0 if none has, as in a block that is on its own.
  std::size_t block_of(std::size_t layer) const;
  bool has(std::size_t layer) const { return layers[layer].top_degree > 0; }

  std::size_t kinds() const { return strata.size() * states; }
  std::size_t pairs() const { return strata.size() * strata.size(); }
  /// The place of an unordered pair of strata; the later stratum, and so a man, comes first.
  std::size_t pair(std::size_t one, std::size_t other) const {
    return std::max(one, other) * strata.size() + std::min(one, other);
  }
  std::size_t tie_tally(std::size_t layer, std::size_t pair_place) const {
    return kinds() + (layer < layers.size() ? layers[layer].place : members.size()) * pairs() +
           pair_place;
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
  /// Null unless the statistic is numeric.
  const NumericForm* form_of(std::size_t statistic) const;
  /// From the least value that a numeric term can have to the greatest.
  double breadth(const NumericForm& form) const {
    const Range values = form.over(range_of(form.variable), range_of(form.variable));
    return values.high - values.low;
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

/// For `Structure::as_one_block`.
std::function<const Structure&()> joined_later(const NetworkSpec& spec,
                                               const Population& population,
                                               const Vocabulary& vocabulary,
                                               const VaryingValues& values);

/// The kinds of people that some layers tell apart.
Strata strata_of(const NetworkSpec& spec, const Population& population,
                 const Vocabulary& vocabulary, std::span<const std::size_t> layers);

}  // namespace epitie
