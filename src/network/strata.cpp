#include "network/strata.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/error.hpp"

namespace epitie {
namespace {

constexpr std::uint32_t left_out = ~0U;

[[noreturn]] void refuse_kinds(const std::string& owner, const std::string& count) {
  throw InputError(
      "{}: its terms and constraints cross sex, attributes and age bands into {} kinds of people, "
      "and the limit is {}; use fewer or coarser groups",
      owner, count, Strata::limit);
}

/// All that the groups see of someone.
std::vector<bool> memberships(const Traits& traits, const std::vector<Group>& groups,
                              const std::vector<Group>& eligible) {
  const auto has_them = [&](const Group& group) { return group.contains(traits); };
  std::vector<bool> seen{traits.male()};
  if (!eligible.empty() && std::ranges::none_of(eligible, has_them)) return seen;
  for (const Group& group : groups) seen.push_back(has_them(group));
  return seen;
}

}  // namespace

Strata::Strata(const std::vector<Group>& groups, const Vocabulary& vocabulary, double entry_age,
               double exit_age, const Scope& scope)
    : owner_(scope.owner) {
  std::set<double> cuts;
  for (const Group& group : groups) {
    for (const double age : {group.age_from, group.age_below}) {
      if (age > entry_age && age < exit_age) cuts.insert(age);
    }
  }
  birthdays_.assign(cuts.begin(), cuts.end());
  choose_digits(groups, vocabulary);
  auto cells = static_cast<double>(birthdays_.size() + 1);
  for (const Digit& digit : digits_) cells *= static_cast<double>(digit.first_level.size());
  if (cells > 1e6) refuse_kinds(owner_, fmt::format("up to {:.0f}", cells));

  for (const bool sparing : {false, true}) {
    std::map<std::vector<bool>, std::uint32_t> found;
    typical_.clear();
    stratum_of_cell_.assign(static_cast<std::size_t>(cells), left_out);
    for (std::size_t cell = 0; cell < stratum_of_cell_.size(); ++cell) {
      const Traits traits = traits_of_cell(cell, entry_age);
      if (sparing && !exists(traits, vocabulary, scope)) continue;
      const auto [place, is_new] = found.try_emplace(
          memberships(traits, groups, sparing ? scope.eligible : std::vector<Group>()),
          typical_.size());
      if (is_new) typical_.push_back(traits);
      stratum_of_cell_[cell] = place->second;
    }
    if (size() <= limit) break;
  }
  if (size() > limit) refuse_kinds(owner_, std::to_string(size()));
  first_male_ = size() - std::ranges::count_if(typical_, &Traits::male);
}

void Strata::choose_digits(const std::vector<Group>& groups, const Vocabulary& vocabulary) {
  for (std::size_t category = 0; category < vocabulary.categories.size(); ++category) {
    Digit digit{category};
    std::optional<std::size_t> unnamed;
    for (std::size_t level = 0; level < vocabulary.categories[category].levels.size(); ++level) {
      const bool is_named =
          category == 0 || std::ranges::any_of(groups, [&](const Group& group) {
            return level_of(group.mask, category) != 0 && level_of(group.levels, category) == level;
          });
      const std::size_t next = digit.first_level.size();
      if (!is_named && !unnamed) unnamed = next;
      const std::size_t value = is_named ? next : unnamed.value_or(next);
      if (value == next) digit.first_level.push_back(level);
      digit.value_of_level.push_back(static_cast<std::uint8_t>(value));
    }
    if (digit.first_level.size() > 1) digits_.push_back(std::move(digit));
  }
}

Traits Strata::traits_of_cell(std::size_t cell, double entry_age) const {
  const std::size_t age_band = cell % (birthdays_.size() + 1);
  Traits traits{.age = age_band == 0 ? entry_age : birthdays_[age_band - 1]};
  std::size_t rest = cell / (birthdays_.size() + 1);
  for (auto digit = digits_.rbegin(); digit != digits_.rend(); ++digit) {
    const std::size_t values = digit->first_level.size();
    traits.levels = with_level(traits.levels, digit->category, digit->first_level[rest % values]);
    rest /= values;
  }
  return traits;
}

bool Strata::exists(const Traits& traits, const Vocabulary& vocabulary, const Scope& scope) const {
  if (scope.male_share == (traits.male() ? 0 : 1)) return false;
  return std::ranges::all_of(digits_, [&](const Digit& digit) {
    const std::size_t value = digit.value_of_level[level_of(traits.levels, digit.category)];
    for (std::size_t level = 0; level < digit.value_of_level.size(); ++level) {
      const Group alike =
          Group::of_level(0, traits.male() ? 1 : 0).within(Group::of_level(digit.category, level));
      if (digit.value_of_level[level] == value &&
          std::ranges::count(vocabulary.empty_groups, alike) == 0) {
        return true;
      }
    }
    return false;
  });
}

std::size_t Strata::of(const Traits& traits) const {
  std::size_t cell = 0;
  for (const Digit& digit : digits_) {
    cell = cell * digit.first_level.size() +
           digit.value_of_level[level_of(traits.levels, digit.category)];
  }
  cell *= birthdays_.size() + 1;
  for (const double birthday : birthdays_) cell += traits.age >= birthday ? 1 : 0;
  if (stratum_of_cell_[cell] == left_out) [[unlikely]] {
    throw InputError(
        "{}: someone has joined a group that the population's shares leave empty. With such groups "
        "there are more than {} kinds of people; use fewer or coarser groups",
        owner_, limit);
  }
  return stratum_of_cell_[cell];
}

}  // namespace epitie
