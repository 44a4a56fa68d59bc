#include "models/simulator/aids_exits.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace epitie {
namespace {

/// Averages a value over the first people, from their shares and so without any luck.
struct PeopleMean {
  const Population& population;
  const VaryingValues& values;
  const Varying& value;
  std::set<double> ages;  ///< at which any value changes
  Levels told_apart = 0;  ///< the categories that any value names

  double over_levels(Traits traits, std::size_t next = 0) const {
    if (next == population.drawn.size()) return value.of(traits);
    const DrawnAttribute& attribute = population.drawn[next];
    if (level_of(told_apart, attribute.category) == 0) return over_levels(traits, next + 1);
    const Traits so_far = traits;
    double sum = 0;
    double total = 0;
    for (std::size_t level = 0; level < attribute.shares.size(); ++level) {
      const double share = values[attribute.shares[level]].of(so_far);
      traits.levels = with_level(traits.levels, attribute.category, level);
      sum += share * over_levels(traits, next + 1);
      total += share;
    }
    return sum / total;
  }

  double over_ages(const Traits& traits) const {
    if (population.rows_have_ages) return over_levels(traits);
    double sum = 0;
    for (const AgeShare& band : population.ages[traits.male() ? 1 : 0]) {
      for (double from = band.from; from < band.below;) {
        const double below = std::min(*ages.upper_bound(from), band.below);
        sum += band.share * (below - from) / (band.below - band.from) *
               over_levels({traits.levels, from});
        from = below;
      }
    }
    return sum;
  }

  double of_sex(Levels sex) const {
    const std::vector<Newcomer>& rows = population.rows[sex];
    if (rows.empty()) return over_ages({sex});
    double sum = 0;
    for (const Newcomer& row : rows) sum += over_ages(row.traits);
    return sum / static_cast<double>(rows.size());
  }
};

}  // namespace

Rate aids_exit_rate(const Population& population, const VaryingValues& values,
                    const Varying& prevalence) {
  constexpr double survival = 12;
  if (prevalence.parts.size() == 1) return {prevalence.value() / survival};
  PeopleMean mean{population, values, prevalence, {infinity}};
  for (const Varying& value : values.all()) {
    for (const Varying::Part& part : value.parts) {
      mean.ages.insert({part.group.age_from, part.group.age_below});
      mean.told_apart |= part.group.mask;
    }
  }
  const double men = population.male_share;
  return {((men < 1 ? (1 - men) * mean.of_sex(0) : 0) + (men > 0 ? men * mean.of_sex(1) : 0)) /
          survival};
}

}  // namespace epitie
