#pragma once

#include <string>
#include <vector>

#include "network/network_spec.hpp"
#include "population/varying_reader.hpp"

namespace epitie {

/// The people that one entry of a term is about.
struct Selection {
  Group group;
  std::vector<Group> except;  ///< for `other`: the term's named groups

  bool contains(const Traits& traits) const;
  /// A tie with an end in a named group; for `other`, one with no such end.
  bool has_tie(const Traits& one, const Traits& other) const;
  bool is_everyone() const { return group == Group{} && except.empty(); }
};

/// Whether two people are in two groups: the man in the first if `by_sex`, or else in any order.
bool pair_matches(const Group& first, const Group& second, bool by_sex, const Traits& one,
                  const Traits& other);

/// One entry of a term: a statistic with its name and its target or coefficient set, and who it is
/// about. The term fills in what the statistic counts.
struct TermEntry {
  Statistic statistic;
  Selection who;
};

/// What a term needs to read its keys. Each file `terms/NAME.cpp` defines
/// `void read_NAME(const TermReader&)`, which is called for every layer.
struct TermReader {
  ParameterReader in;  ///< at the layer's table
  const Population& population;
  VaryingReader varying;
  NetworkSpec& spec;
  std::size_t layer_index;

  const LayerSpec& layer() const { return spec.layers[layer_index]; }
  /// The same reader, for keys further in.
  TermReader section(std::string_view name) const;

  /// Reads a key that holds a target, a schedule of targets or `{ coefficient = ... }`; or a table
  /// of those by group. An absent key gives no entries.
  std::vector<TermEntry> entries(const Parameter& parameter,
                                 Dimension dimension = Dimension::none) const;
  /// One target, schedule or coefficient from inside a larger value.
  Statistic entry(const std::string& key, const Value& value, Range range,
                  Dimension dimension = Dimension::none) const;
  std::vector<NamedGroup> partition(std::string_view category) const;
  /// The level of this name, which `key` gave.
  Group level(const std::string& key, const std::vector<NamedGroup>& levels,
              std::string_view name) const;
  /// The entries of a value that must be a table.
  const Value::Entries& table_at(const std::string& key, const Value& value) const;
  /// Age or a numeric attribute, as `NumericForm::variable`.
  int variable(std::string_view name) const;
  /// Both ends' values of such a number, or of `sqrt_age`, added up.
  NumericForm sum_of(std::string_view name) const;

  /// The share of the selected, eligible people whose degrees pass a test.
  void add_share_of_people(TermEntry entry, int top_degree,
                           const std::function<bool(std::span<const int>)>& passes) const;
  /// The ties of the selected people, per person.
  void add_mean_degree(TermEntry entry) const;
  /// The share of all the layer's ties that pass a test.
  void add_share_of_ties(Statistic statistic,
                         const std::function<bool(const Traits&, const Traits&)>& passes) const;
  /// The mean over the selected ties, each of which counts `per_tie` times.
  void add_mean_over_ties(TermEntry entry, const NumericForm& form, double per_tie = 1) const;
};

}  // namespace epitie
