#include "network/strata.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"

namespace epitie {

Strata::Strata(const std::vector<Group>& groups, const Vocabulary& vocabulary, double entry_age,
               double exit_age) {
  Levels used = 0xff;
  std::set<double> cuts;
  for (const Group& group : groups) {
    used |= group.mask;
    for (const double age : {group.age_from, group.age_below}) {
      if (age > entry_age && age < exit_age) cuts.insert(age);
    }
  }
  birthdays_.assign(cuts.begin(), cuts.end());
  std::size_t count = birthdays_.size() + 1;
  for (std::size_t category = 0; category < vocabulary.categories.size(); ++category) {
    if (level_of(used, category) == 0) continue;
    digits_.push_back({category, vocabulary.categories[category].levels.size()});
    count *= digits_.back().levels;
  }
  if (count > limit) {
    throw InputError(
        "network: its terms and constraints cross sex, attributes and age bands into "
        "{} kinds of people, and the limit is {}; use fewer or coarser groups",
        count, limit);
  }
  for (std::size_t stratum = 0; stratum < count; ++stratum) {
    const std::size_t age_class = stratum % (birthdays_.size() + 1);
    Traits traits{.age = age_class == 0 ? entry_age : birthdays_[age_class - 1]};
    std::size_t rest = stratum / (birthdays_.size() + 1);
    for (auto digit = digits_.rbegin(); digit != digits_.rend(); ++digit) {
      traits.levels = with_level(traits.levels, digit->category, rest % digit->levels);
      rest /= digit->levels;
    }
    typical_.push_back(traits);
  }
}

std::size_t Strata::of(const Traits& traits) const {
  std::size_t stratum = 0;
  for (const Digit& digit : digits_) {
    stratum = stratum * digit.levels + level_of(traits.levels, digit.category);
  }
  const auto passed = std::upper_bound(birthdays_.begin(), birthdays_.end(), traits.age);
  return stratum * (birthdays_.size() + 1) + static_cast<std::size_t>(passed - birthdays_.begin());
}

}  // namespace epitie
