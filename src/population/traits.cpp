#include "population/traits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace epitie {
namespace {

/// Ages count completed years, so "15-24" ends on the 25th birthday.
std::optional<Group> parse_age_band(std::string_view word) {
  if (word.ends_with('+')) {
    const std::optional<double> from = parse_number(word.substr(0, word.size() - 1));
    return from ? std::optional(Group{.age_from = *from}) : std::nullopt;
  }
  const std::vector<std::string> ends = split(word, '-');
  if (ends.size() != 2) return std::nullopt;
  const std::optional<double> from = parse_number(ends[0]);
  const std::optional<double> last = parse_number(ends[1]);
  if (!from || !last || *last < *from) return std::nullopt;
  return Group{.age_from = *from, .age_below = *last + 1};
}

std::vector<Group> levels_named(const std::vector<Category>& categories, std::string_view word) {
  std::vector<Group> found;
  for (std::size_t category = 0; category < categories.size(); ++category) {
    const auto& [name, levels] = categories[category];
    for (std::size_t level = 0; level < levels.size(); ++level) {
      if (word == levels[level] || word == name + "=" + levels[level]) {
        found.push_back(Group::of_level(category, level));
      }
    }
  }
  return found;
}

std::string accepted_words(const std::vector<Category>& categories) {
  std::vector<std::string> words{"an age band such as 15-24 or 50+"};
  for (const auto& [name, levels] : categories) {
    words.push_back(name == "sex" ? join(levels) : name + "=" + join(levels, "|"));
  }
  return join(words);
}

}  // namespace

bool Group::overlaps(const Group& other) const {
  return ((levels ^ other.levels) & mask & other.mask) == 0 && age_from < other.age_below &&
         other.age_from < age_below;
}

bool Group::includes(const Group& other) const {
  return (mask & other.mask) == mask && (other.levels & mask) == levels &&
         age_from <= other.age_from && other.age_below <= age_below;
}

Group Group::within(const Group& other) const {
  return {mask | other.mask, levels | other.levels, std::max(age_from, other.age_from),
          std::min(age_below, other.age_below)};
}

Group Vocabulary::group(const ParameterReader& in, std::string_view key,
                        std::string_view label) const {
  Group group;
  if (label == "all") return group;
  // A level's own name may hold spaces.
  if (const auto whole = levels_named(categories, label); whole.size() == 1) return whole.front();
  for (const std::string& word : split(trim(label), ' ')) {
    std::vector<Group> meanings = levels_named(categories, word);
    if (const auto band = parse_age_band(word); band && meanings.empty()) meanings = {*band};
    if (meanings.size() != 1) {
      in.refuse(key, fmt::format("names the {} group \"{}\"; a group is any of: {}",
                                 meanings.empty() ? "unknown" : "ambiguous", word,
                                 accepted_words(categories)));
    }
    const Group& part = meanings.front();
    if (!group.overlaps(part)) in.refuse(key, fmt::format("names an empty group, \"{}\"", label));
    group = group.within(part);
  }
  return group;
}

bool Vocabulary::has_someone(const Group& group, const std::vector<Group>& others) const {
  if (!group.overlaps(everyone)) return false;
  const Group left = group.within(everyone);
  if (std::ranges::any_of(others, [&](const Group& other) { return other.includes(left); })) {
    return false;
  }
  const auto cutter =
      std::ranges::find_if(others, [&](const Group& other) { return other.overlaps(left); });
  if (cutter == others.end()) return true;
  // Divide those who are left along one of that group's edges.
  for (const double age : {cutter->age_from, cutter->age_below}) {
    if (age <= left.age_from || age >= left.age_below) continue;
    return has_someone(left.within({.age_below = age}), others) ||
           has_someone(left.within({.age_from = age}), others);
  }
  std::size_t category = 0;
  while (level_of(cutter->mask & ~left.mask, category) == 0) ++category;
  for (std::size_t level = 0; level < categories[category].levels.size(); ++level) {
    if (has_someone(left.within(Group::of_level(category, level)), others)) return true;
  }
  return false;
}

std::optional<std::size_t> Vocabulary::find_category(std::string_view name) const {
  for (std::size_t category = 0; category < categories.size(); ++category) {
    if (categories[category].name == name) return category;
  }
  return std::nullopt;
}

std::vector<NamedGroup> Vocabulary::partition(const ParameterReader& in, std::string_view key,
                                              std::string_view name) const {
  std::vector<NamedGroup> groups;
  if (const std::optional<std::size_t> category = find_category(name)) {
    for (const std::string& level : categories[*category].levels) {
      groups.push_back({level, Group::of_level(*category, groups.size())});
    }
  } else if (name == "age_group" && !age_groups.empty()) {
    for (std::size_t i = 0; i < age_groups.size(); ++i) {
      const double below = i + 1 < age_groups.size() ? age_groups[i + 1] : infinity;
      groups.push_back({std::isfinite(below) ? fmt::format("{:g}-{:g}", age_groups[i], below - 1)
                                             : fmt::format("{:g}+", age_groups[i]),
                        {.age_from = age_groups[i], .age_below = below}});
    }
  } else if (!in.cataloguing()) {
    std::vector<std::string> names;
    names.reserve(categories.size());
    for (const Category& each : categories) names.push_back(each.name);
    in.refuse(key, fmt::format("should name a category ({}), or age_group where "
                               "population.age_groups is given",
                               join(names)));
  }
  return groups;
}

}  // namespace epitie
