#pragma once

#include <vector>

#include "population/population.hpp"

namespace epitie {

/// The coarsest division of people in which each of a list of groups is a union of strata. Sex
/// always divides them, and men's strata come after women's.
class Strata {
 public:
  static constexpr std::size_t limit = 256;

  Strata(const std::vector<Group>& groups, const Vocabulary& vocabulary, double entry_age,
         double exit_age);

  std::size_t size() const { return typical_.size(); }
  std::size_t of(const Traits& traits) const;
  /// The traits of someone in the stratum.
  const Traits& typical(std::size_t stratum) const { return typical_[stratum]; }
  /// The ages at which people change stratum, in order.
  const std::vector<double>& birthdays() const { return birthdays_; }

 private:
  struct Digit {
    std::size_t category = 0;
    std::size_t levels = 0;
  };
  std::vector<Digit> digits_;
  std::vector<double> birthdays_;
  std::vector<Traits> typical_;
};

}  // namespace epitie
