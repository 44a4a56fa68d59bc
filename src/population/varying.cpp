#include "population/varying.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {

namespace {

constexpr double rounding = 1e-9;  // a step that starts on a listed year takes its value

}  // namespace

const Schedule::Stretch& Schedule::stretch_at(double year) const {
  return *std::find_if(stretches.rbegin(), stretches.rend(),
                       [&](const Stretch& stretch) { return stretch.from <= year + rounding; });
}

double Schedule::at(double year) const {
  if (!stretches.empty()) {
    double most = -infinity;
    for (const Schedule& each : stretch_at(year).highest_of) most = std::max(most, each.at(year));
    return most;
  }
  const auto passed = static_cast<std::size_t>(
      std::upper_bound(years.begin(), years.end(), year + rounding) - years.begin());
  if (passed == 0) return before;
  if (!ramp || passed == years.size()) return values[passed - 1];
  const double along = (year - years[passed - 1]) / (years[passed] - years[passed - 1]);
  return std::lerp(values[passed - 1], values[passed], std::max(along, 0.0));
}

double Varying::of_tie(const Traits& one, const Traits& other) const {
  const std::size_t first = part_of(one);
  const std::size_t second = part_of(other);
  const auto is_named = [&](std::size_t part) {
    return part + 1 < parts.size() && parts[part].named;
  };
  if (is_named(first) != is_named(second)) return parts[is_named(first) ? first : second].now;
  if (first == second) return parts[first].now;
  return (parts[first].now + parts[second].now) / 2;
}

double Varying::highest() const {
  double most = parts.back().now;
  for (const Part& part : parts) most = std::max(most, part.now);
  return most;
}

bool Varying::is_scheduled() const {
  return std::any_of(parts.begin(), parts.end(),
                     [](const Part& part) { return !part.schedule.years.empty(); });
}

bool Varying::move_to(double year) {
  bool changed = false;
  for (Part& part : parts) {
    const Schedule& schedule = part.schedule;
    const double value = schedule.at(year);
    const bool named = schedule.stretches.empty() ? part.named : schedule.stretch_at(year).named;
    changed = changed || value != part.now || named != part.named;
    part.now = value;
    part.named = named;
  }
  return changed;
}

void VaryingValues::regroup(VaryingId id, std::vector<Varying::Part> parts) {
  all_[static_cast<std::size_t>(id)].parts = std::move(parts);
}

const Varying* VaryingValues::find(std::string_view key) const {
  const auto found = std::ranges::find(all_, key, &Varying::key);
  return found == all_.end() ? nullptr : &*found;
}

VaryingId VaryingValues::add(Varying varying) {
  if (varying.is_scheduled()) scheduled_.push_back(all_.size());
  all_.push_back(std::move(varying));
  return VaryingId{all_.size() - 1};
}

bool VaryingValues::move_to(double year) {
  bool changed = false;
  for (const std::size_t index : scheduled_) changed = all_[index].move_to(year) || changed;
  return changed;
}

}  // namespace epitie
