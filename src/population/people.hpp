#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "population/traits.hpp"

namespace epitie {

/// A person's place in the arrays. It is reused after they leave; `People::serial` is not.
using PersonId = std::uint32_t;
inline constexpr PersonId nobody = ~PersonId{0};

/// Someone about to join the population.
struct Newcomer {
  Traits traits;
  std::vector<float> numbers;  ///< in the order of `Vocabulary::numbers`
};

/// Who is present. Times are years since the run began, and age follows from the time of birth.
class People {
 public:
  People(std::size_t numbers_each, bool ageing) : numbers_each_(numbers_each), ageing_(ageing) {}

  void reserve(std::size_t count);
  PersonId add(const Newcomer& newcomer, double now);
  void remove(PersonId person);
  /// The change is kept for `take_new_levels`, so that none goes unnoticed.
  void set_level(PersonId person, std::size_t category, std::size_t level);
  struct NewLevels {
    PersonId person = nobody;
    Levels before = 0, after = 0;
  };
  /// The earliest change that has not been taken yet.
  std::optional<NewLevels> take_new_levels() {
    if (taken_ == new_levels_.size()) return std::nullopt;
    const NewLevels next = new_levels_[taken_++];
    if (taken_ == new_levels_.size()) new_levels_.resize(taken_ = 0);
    return next;
  }

  std::size_t size() const { return records_.size() - vacant_.size(); }
  std::size_t men() const { return men_; }
  /// Everyone who has ever been present.
  std::size_t arrivals() const { return arrivals_; }
  /// One more than the highest id in use.
  PersonId slots() const { return static_cast<PersonId>(records_.size()); }
  bool present(PersonId person) const { return records_[person].serial != 0; }
  /// Counts from 1 in order of arrival.
  std::uint32_t serial(PersonId person) const { return records_[person].serial; }
  bool male(PersonId person) const { return (records_[person].levels & 1) != 0; }
  float birth(PersonId person) const { return records_[person].birth; }
  /// The time against which ages are read: it stands still where people do not age.
  double age_clock(double now) const { return ageing_ ? now : 0; }
  double age(PersonId person, double now) const { return age_clock(now) - birth(person); }
  Traits traits(PersonId person, double now) const {
    return {records_[person].levels, age(person, now)};
  }
  /// When the person has just turned `age`; infinity where people do not age.
  double time_at_age(PersonId person, double age) const {
    constexpr double past_rounding = 1e-9;
    return ageing_ ? birth(person) + age + past_rounding : infinity;
  }
  [[gnu::always_inline]] void prefetch(PersonId person) const {
    __builtin_prefetch(records_.data() + std::min(person, slots()));
  }
  std::size_t numbers_each() const { return numbers_each_; }
  float number(PersonId person, std::size_t index) const {
    return numbers_[person * numbers_each_ + index];
  }

  template <typename Visit>
  void for_each(Visit visit) const {
    for (PersonId person = 0; person < slots(); ++person) {
      if (present(person)) visit(person);
    }
  }

 private:
  struct Record {
    Levels levels = 0;
    float birth = 0;
    std::uint32_t serial = 0;
  };
  std::vector<Record> records_;
  std::vector<float> numbers_;
  std::vector<PersonId> vacant_;
  std::vector<NewLevels> new_levels_;
  std::size_t taken_ = 0;
  std::size_t numbers_each_;
  bool ageing_;
  std::size_t men_ = 0;
  std::uint32_t arrivals_ = 0;
};

/// A module's own value for each person, which grows on demand.
template <typename T>
class PerPerson {
 public:
  T& operator[](PersonId person) {
    if (person >= values_.size()) [[unlikely]] {
      grow(person);
    }
    return values_[person];
  }
  T get(PersonId person) const { return person < values_.size() ? values_[person] : T{}; }

 private:
  [[gnu::noinline]] void grow(PersonId person) { values_.resize(person + 1); }

  std::vector<T> values_;
};

}  // namespace epitie
