#include "population/varying.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {

double Schedule::at(double year) const {
  constexpr double rounding = 1e-9;  // a step that starts on a listed year takes its value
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
  if (std::max(first, second) + 1 == parts.size()) return parts[std::min(first, second)].now;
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

VaryingId VaryingValues::add(Varying varying) {
  if (varying.is_scheduled()) scheduled_.push_back(all_.size());
  all_.push_back(std::move(varying));
  return VaryingId{all_.size() - 1};
}

bool VaryingValues::move_to(double year) {
  bool changed = false;
  for (const std::size_t index : scheduled_) {
    for (Varying::Part& part : all_[index].parts) {
      const double value = part.schedule.at(year);
      changed = changed || value != part.now;
      part.now = value;
    }
  }
  return changed;
}

}  // namespace epitie
