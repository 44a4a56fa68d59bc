#include "population/written/written.hpp"

#include <algorithm>

namespace epitie {
namespace {

/// The narrower of two groups wins, unless the wider one was brought in later. Groups that merely
/// overlap both stand.
bool gives_way(const Written::Entry& entry, const Written::Entry& other, bool by_priority) {
  if (by_priority && entry.priority != other.priority) return entry.priority < other.priority;
  if (entry.group == other.group) return other.rank.last > entry.rank.last;
  if (other.group.includes(entry.group)) return other.rank.first > entry.rank.last;
  return entry.group.includes(other.group) && entry.rank.first <= other.rank.last;
}

}  // namespace

Written::Choice Written::choose(const Group& cell, double year) const {
  if (schedule && (schedule->years.empty() || year >= schedule->years.front() || holds_first)) {
    return {{this}};
  }
  std::vector<std::pair<const Entry*, Choice>> offers;
  for (const Entry& entry : entries) {
    if (!entry.group.includes(cell)) continue;
    Choice offer = entry.value.choose(cell, year);
    if (!offer.sources.empty()) offers.emplace_back(&entry, std::move(offer));
  }
  if (offers.empty()) return under ? under->choose(cell, year) : Choice{};
  Choice choice;
  for (const auto& offer : offers) {
    const auto beats_it = [&](const auto& other) {
      return gives_way(*offer.first, *other.first, year >= priority_from);
    };
    if (std::ranges::any_of(offers, beats_it)) continue;
    const std::vector<const Written*>& sources = offer.second.sources;
    choice.sources.insert(choice.sources.end(), sources.begin(), sources.end());
    choice.named = choice.named || offer.second.named || offer.first->group != Group{};
  }
  return choice;
}

void Written::list_groups(const NamedGroup& inside, std::vector<NamedGroup>& groups) const {
  for (const Entry& entry : entries) {
    if (!entry.group.overlaps(inside.group)) continue;
    const NamedGroup own{inside.name.empty() ? entry.label : inside.name + " " + entry.label,
                         entry.group.within(inside.group)};
    if (own.group != Group{}) groups.push_back(own);
    entry.value.list_groups(own.group != Group{} ? own : inside, groups);
  }
  if (under) under->list_groups(inside, groups);
}

void Written::list_starts(std::vector<double>& years) const {
  if (schedule && !schedule->years.empty() && !holds_first) years.push_back(schedule->years[0]);
  for (const Entry& entry : entries) entry.value.list_starts(years);
  if (under) under->list_starts(years);
}

}  // namespace epitie
