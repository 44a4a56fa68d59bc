#include "population/people.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/error.hpp"

namespace epitie {

void People::reserve(std::size_t count) {
  records_.reserve(count);
  numbers_.reserve(count * numbers_each_);
}

PersonId People::add(const Newcomer& newcomer, double now) {
  if (++arrivals_ == 0) throw RunError("more than 4 billion people have entered the population");
  // Rounded down, so that nobody is younger than the age they enter at.
  const double exact_birth = age_clock(now) - newcomer.traits.age;
  auto birth = static_cast<float>(exact_birth);
  if (birth == 0) birth = -0.0F;
  // `std::nextafter` if needed, without a branch that is hard to predict.
  const std::int32_t too_young = age_clock(now) - birth < newcomer.traits.age ? 1 : 0;
  birth = std::bit_cast<float>(std::bit_cast<std::int32_t>(birth) +
                               (birth > 0 ? -too_young : too_young));

  PersonId person = slots();
  if (vacant_.empty()) {
    records_.emplace_back();
    numbers_.resize(numbers_.size() + numbers_each_);
  } else {
    person = vacant_.back();
    vacant_.pop_back();
  }
  records_[person] = {newcomer.traits.levels, birth, arrivals_};
  std::copy(newcomer.numbers.begin(), newcomer.numbers.end(),
            numbers_.begin() + static_cast<std::ptrdiff_t>(person * numbers_each_));
  men_ += male(person) ? 1 : 0;
  return person;
}

void People::remove(PersonId person) {
  men_ -= male(person) ? 1 : 0;
  records_[person].serial = 0;
  vacant_.push_back(person);
}

void People::set_level(PersonId person, std::size_t category, std::size_t level) {
  Levels& levels = records_[person].levels;
  const Levels before = std::exchange(levels, with_level(levels, category, level));
  if (levels != before) new_levels_.push_back({person, before, levels});
}

}  // namespace epitie
