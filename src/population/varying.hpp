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

  /// From its year until the next, the value is the highest of some simple schedules.
  struct Stretch {
    double from = -infinity;
    std::vector<Schedule> highest_of;
    bool named = true;  ///< whether it was given for a group, and not for everyone else
  };
  /// For a value that several were laid together to make. The lists above then only give the years
  /// in which it turns, and its values there.
  std::vector<Stretch> stretches;

  double at(double year) const;
  /// The stretch that this year is in; there must be one.
  const Stretch& stretch_at(double year) const;
};

/// A parameter that may differ by group and change over time. Code sees only its current values,
/// never the schedule's future, so a change cannot affect what happens before it.
struct Varying {
  struct Part {
    std::string name;
    Group group;
    Schedule schedule;
    double now = 0;
    bool named = true;  ///< false while the group has the value of everyone else
  };
  /// One number or schedule that the scenario wrote for this parameter.
  struct Statement {
    std::string key;  ///< in full
    Group group;
    std::vector<double> years;
  };
  std::string key;
  /// The first part that contains a person gives their value; the last is everyone else.
  std::vector<Part> parts;
  std::vector<Statement> statements;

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
  /// Returns whether anything changed.
  bool move_to(double year);
};

enum class VaryingId : std::size_t {};

/// All the varying parameters of a scenario.
class VaryingValues {
 public:
  VaryingId add(Varying varying);
  const Varying& operator[](VaryingId id) const { return all_[static_cast<std::size_t>(id)]; }
  /// Puts the same values in other parts.
  void regroup(VaryingId id, std::vector<Varying::Part> parts);
  /// The parameter with this full key, or null.
  const Varying* find(std::string_view key) const;
  const std::vector<Varying>& all() const { return all_; }
  bool any_scheduled() const { return !scheduled_.empty(); }
  /// Returns whether any value changed.
  bool move_to(double year);

 private:
  std::vector<Varying> all_;
  std::vector<std::size_t> scheduled_;
};

}  // namespace epitie
