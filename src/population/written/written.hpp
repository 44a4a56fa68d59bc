#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters/layers.hpp"
#include "population/varying.hpp"

namespace epitie {

/// A varying parameter as a scenario writes it: a number, a schedule or a table by group, and what
/// lies under it.
struct Written {
  struct Entry;

  std::string key;  ///< within the reader's section
  int layer = 0;    ///< the last that set it
  std::optional<Schedule> schedule;
  bool holds_first = false;  ///< a ramp with nothing under it
  std::vector<Entry> entries;
  double priority_from = -infinity;      ///< the year from which the entries' priorities count
  std::shared_ptr<const Written> under;  ///< a schedule's `before`, or a table's `other`

  /// The numbers and schedules that apply. The highest of them counts, and none means no value.
  struct Choice {
    std::vector<const Written*> sources;
    bool named = false;
  };
  /// For the people who are in just those groups that include `cell`.
  Choice choose(const Group& cell, double year) const;
  /// Every group that it names, at any depth.
  void list_groups(const NamedGroup& inside, std::vector<NamedGroup>& groups) const;
  /// The first year of each of its schedules.
  void list_starts(std::vector<double>& years) const;
};

struct Written::Entry {
  std::string label;
  Group group;
  Rank rank;
  int priority = 0;  ///< higher for an earlier place in the list `priority`
  Written value;
};

/// How the numbers of one parameter are read.
struct ValueRules {
  const ParameterReader& in;
  const Vocabulary& vocabulary;
  Dimension dimension;
  Range range;
};

Written read_written(const ValueRules& rules, const std::string& key, const Value& value);
/// Warns where groups or ramps meet in a way that their writer may not have meant.
void warn_of_doubts(const ValueRules& rules, const Written& written, const Varying& varying,
                    double start_year);

}  // namespace epitie
