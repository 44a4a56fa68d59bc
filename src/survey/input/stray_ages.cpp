#include "survey/input/stray_ages.hpp"

#include <algorithm>
#include <cmath>

namespace epitie::survey {

StrayAges stray_ages(std::vector<double> ages) {
  for (double& age : ages) age = std::floor(age);
  std::ranges::sort(ages);
  StrayAges found;
  const auto take = [&](auto from, auto to) {
    for (auto age = from; age != to; ++age) {
      const bool is_code = *age == 0 || *age == 77 || *age == 88 || (*age >= 96 && *age <= 99);
      std::vector<double>& list = is_code ? found.codes : found.others;
      if (std::ranges::count(list, *age) == 0) list.push_back(*age);
    }
    ages.erase(from, to);
  };
  const auto from = [&](double age) { return std::ranges::lower_bound(ages, age); };
  // However many they are, ages of 97-99 cannot outnumber the ten years below them.
  if (from(100) - from(97) > from(97) - from(87) && from(97) != ages.begin()) {
    take(from(97), from(100));
  }
  if (from(1) != ages.end() && *from(1) >= 10) take(ages.begin(), from(1));
  if (ages.size() < 10) return found;

  // Up to a tenth at either end, beyond a gap that so many people would not leave by chance.
  const std::size_t most = ages.size() / 10;
  const double spacing = (ages[ages.size() - 1 - most] - ages[most]) / (ages.size() - 2 * most);
  const auto far_apart = [&](double a, double b) {
    return std::abs(b - a) >= std::max(12.0, 10 * spacing);
  };
  const auto high = std::adjacent_find(ages.end() - most - 1, ages.end(), far_apart);
  if (high != ages.end()) take(high + 1, ages.end());
  const auto low = std::adjacent_find(ages.rend() - most - 1, ages.rend(), far_apart);
  if (low != ages.rend()) take(ages.begin(), (low + 1).base());
  std::ranges::sort(found.codes);
  std::ranges::sort(found.others);
  return found;
}

}  // namespace epitie::survey
