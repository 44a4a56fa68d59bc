#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/parameter_reader.hpp"

namespace epitie {

/// A person's level of each categorical attribute, a byte each. Attribute 0 is sex.
using Levels = std::uint64_t;
inline constexpr std::size_t max_categories = sizeof(Levels);
inline constexpr std::size_t max_levels = 255;

constexpr std::size_t level_of(Levels levels, std::size_t category) {
  return (levels >> (8 * category)) & 0xff;
}
constexpr Levels with_level(Levels levels, std::size_t category, std::size_t level) {
  return (levels & ~(Levels{0xff} << (8 * category))) | (Levels{level} << (8 * category));
}

/// All that decides which groups a person is in.
struct Traits {
  Levels levels = 0;
  double age = 0;

  bool male() const { return (levels & 1) != 0; }
};

/// People picked by a label such as "female 15-24" or "risk=high". The default is everyone.
struct Group {
  Levels mask = 0;
  Levels levels = 0;
  double age_from = -infinity;
  double age_below = infinity;

  static Group of_level(std::size_t category, std::size_t level) {
    return {with_level(0, category, 0xff), with_level(0, category, level)};
  }
  bool contains(const Traits& traits) const {
    return (traits.levels & mask) == levels && traits.age >= age_from && traits.age < age_below;
  }
  bool overlaps(const Group& other) const;
  /// Whether everyone in `other` is in this group.
  bool includes(const Group& other) const;
  /// Those in both groups, which must overlap.
  Group within(const Group& other) const;
  bool operator==(const Group&) const = default;
};

struct NamedGroup {
  std::string name;
  Group group;
};

struct Category {
  std::string name;
  std::vector<std::string> levels;
};

struct NumericAttribute {
  std::string name;
  double lowest = 0;
  double highest = 0;
};

/// The attributes that a scenario's people have, by which its keys name groups.
struct Vocabulary {
  std::vector<Category> categories{{"sex", {"female", "male"}}};
  std::vector<NumericAttribute> numbers;  ///< apart from age
  std::vector<double> age_groups;         ///< the ages at which `age_group` changes
  Group everyone;                         ///< the ages that people can have
  std::vector<Group> empty_groups;        ///< such as male sex workers, if the shares give none

  /// Reads a label. A bad one is refused under `key`.
  Group group(const ParameterReader& in, std::string_view key, std::string_view label) const;
  /// The groups into which a category, or `age_group`, divides people.
  std::vector<NamedGroup> partition(const ParameterReader& in, std::string_view key,
                                    std::string_view name) const;
  /// Whether someone can be in `group` and in none of `others`.
  bool has_someone(const Group& group, const std::vector<Group>& others = {}) const;
  /// The same, but not counting the empty groups. It is for warnings, as a module may yet move
  /// someone into one.
  bool is_likely(const Group& group, std::vector<Group> others = {}) const {
    others.insert(others.end(), empty_groups.begin(), empty_groups.end());
    return has_someone(group, others);
  }
  /// Whether the groups take in everyone.
  bool covered_by(const std::vector<Group>& groups) const { return !has_someone({}, groups); }
  std::optional<std::size_t> find_category(std::string_view name) const;
  /// These levels, less those of any categories that a wider vocabulary adds.
  Levels own_levels(Levels levels) const {
    for (std::size_t other = categories.size(); other < max_categories; ++other) {
      levels = with_level(levels, other, 0);
    }
    return levels;
  }
};

}  // namespace epitie
