#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "population/traits.hpp"

namespace epitie {

/// A value over calendar time. After its last year the last value holds.
struct Schedule {
  double before = 0;  ///< the value before the first year, and the only one if there are no years
  std::vector<double> years;
  std::vector<double> values;
  bool ramp = false;

  double at(double year) const;
};

/// A parameter that may differ by group and change over time. Code sees only its current values,
/// never the schedule's future, so a change cannot affect what happens before it.
struct Varying {
  struct Part {
    std::string name;
    Group group;
    Schedule schedule;
    double now = 0;
  };
  std::string key;
  std::vector<Part> parts;  ///< narrower groups first; the last is everyone else

  std::size_t part_of(const Traits& traits) const {
    std::size_t part = 0;
    while (!parts[part].group.contains(traits)) ++part;
    return part;
  }
  double of(const Traits& traits) const { return parts[part_of(traits)].now; }
  /// A named group's value overrides that of everyone else; two named groups are averaged.
  double of_tie(const Traits& one, const Traits& other) const;
  /// The value of a parameter that has no groups.
  double value() const { return parts.back().now; }
  double highest() const;
  bool is_scheduled() const;
};

enum class VaryingId : std::size_t {};

/// All the varying parameters of a scenario.
class VaryingValues {
 public:
  VaryingId add(Varying varying);
  const Varying& operator[](VaryingId id) const { return all_[static_cast<std::size_t>(id)]; }
  const std::vector<Varying>& all() const { return all_; }
  bool any_scheduled() const { return !scheduled_.empty(); }
  /// Returns whether any value changed.
  bool move_to(double year);

 private:
  std::vector<Varying> all_;
  std::vector<std::size_t> scheduled_;
};

}  // namespace epitie
