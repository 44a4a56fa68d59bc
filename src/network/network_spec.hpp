#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "population/population.hpp"

namespace epitie {

/// Nobody has more ties than this in one layer, cap or no cap.
inline constexpr int degree_limit = 255;

/// A tie's value of a numeric term: `first * x + second * y - centre`, or its absolute value, where
/// x and y are the two ends' numbers. In a man-woman tie, x is the man's.
struct NumericForm {
  static constexpr int age = -1;
  int variable = age;  ///< or an index into `Vocabulary::numbers`
  double first = 1;
  double second = 1;
  double centre = 0;
  bool absolute = false;
  bool root = false;  ///< x and y enter by their square roots

  double scaled(double number) const { return root ? std::sqrt(std::max(number, 0.0)) : number; }
  double of(double x, double y) const {
    const double value = first * scaled(x) + second * scaled(y) - centre;
    return absolute ? std::abs(value) : value;
  }
  /// The least and greatest value over two ranges of numbers.
  Range over(const Range& x, const Range& y) const;
  /// How fast the value grows as both ends age, where that is steady.
  double drift() const { return variable == age && !root ? first + second : 0; }
};

/// One statistic of the random graph model: a sum over people or over ties. Its target is that sum
/// divided by a base, so that it carries over to a population of any size.
struct Statistic {
  using OfPerson = std::function<double(const Traits&, std::span<const int> degree_by_layer)>;
  using OfTie = std::function<double(const Traits&, const Traits&)>;

  std::string name;  ///< its key within the layer, such as "concurrency.male"
  std::size_t layer = 0;

  OfPerson of_person;
  int top_degree = 0;  ///< `of_person` is the same for all degrees from this one up
  OfTie of_tie;        ///< with `numeric`, 1 for the ties that count
  std::optional<NumericForm> numeric;
  bool counts_all_ties = false;

  std::function<double(const Traits&)> base_of_person;
  OfTie base_of_tie;

  std::function<double(const VaryingValues&)> target;  ///< empty if there is none
  std::optional<double> coefficient;                   ///< given, not fitted
  /// It was given as new partners a year, and `target` is that times the layer's duration.
  bool is_rate = false;
  std::optional<std::size_t> other_layer;  ///< whose degrees `of_person` reads too
};

struct LayerSpec {
  std::string name;
  Group eligible;
  /// Whether two people may be tied, whatever their degrees.
  std::function<bool(const Traits&, const Traits&)> permits;
  bool man_woman = true;
  VaryingId max_degree{};
  VaryingId duration{};
  Rate exit_rate;
  bool hold_targets = false;
  /// It is held too once a target changes in any scenario that this one is compared with.
  double held_from = infinity;  ///< in years since the start
  /// False where a module forms the ties by a rule of its own; the layer then has no terms.
  bool forms_ties = true;
  /// What to add to a given coefficient of ties to bring it to our scale, beyond log(size).
  double coefficient_shift = 0;
  std::optional<double> coefficient_size;
  std::vector<Group> groups;         ///< every group that its terms and constraints tell apart
  bool has_given_exit_rate = false;  ///< if not, `exit_rate` is only where a run starts from
  /// One-off contacts, which a module draws: `forms_ties` is false, but the layer has terms. Its
  /// duration is a nominal year, so that its statistics count a year's contacts.
  bool of_contacts = false;
};

/// A scenario's partnership layers and their terms.
struct NetworkSpec {
  std::vector<LayerSpec> layers;
  std::vector<Statistic> statistics;
  std::vector<Group> groups;  ///< those of all the layers

  /// Tells the group apart in a layer.
  void add_group(std::size_t layer, const Group& group);
  /// The layers, gathered so that no term joins two sets. The first set has the first layer.
  std::vector<std::vector<std::size_t>> blocks() const;
  /// Such as "network.main.concurrency.male".
  std::string key_of(std::size_t statistic) const;
};

/// Reads the layers under `in`. `vocabulary` is the population's, with any attributes that the
/// caller keeps up to date. `extra_exit_rate` joins the life table's where a layer gives none.
NetworkSpec read_network(const ParameterReader& in, const Population& population,
                         const Vocabulary& vocabulary, VaryingValues& values, double start_year,
                         Rate extra_exit_rate);

}  // namespace epitie
