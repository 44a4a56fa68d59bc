#pragma once

#include <string>
#include <vector>

#include "population/population.hpp"

namespace epitie {

/// The coarsest division of people in which each of a list of groups is a union of strata. Sex
/// always divides them, and men's strata come after women's.
class Strata {
 public:
  static constexpr std::size_t limit = 256;

  struct Scope {
    std::string owner = "network";  ///< for messages
    std::vector<Group> eligible;    ///< for some layer; if there are none, everyone is
    double male_share = 0.5;
  };
  /// Where there would be more than `limit`, strata that the population lacks are left out, and
  /// only sex divides the people who are not eligible.
  Strata(const std::vector<Group>& groups, const Vocabulary& vocabulary, double entry_age,
         double exit_age, const Scope& scope);
  Strata(const std::vector<Group>& groups, const Vocabulary& vocabulary, double entry_age,
         double exit_age)
      : Strata(groups, vocabulary, entry_age, exit_age, Scope()) {}

  std::size_t size() const { return typical_.size(); }
  /// How many are of women.
  std::size_t first_male() const { return first_male_; }
  std::size_t of(const Traits& traits) const;
  /// The traits of someone in the stratum.
  const Traits& typical(std::size_t stratum) const { return typical_[stratum]; }
  /// The ages at which people may change stratum, in order.
  const std::vector<double>& birthdays() const { return birthdays_; }

 private:
  /// A category, with the levels that no group names sharing one value.
  struct Digit {
    std::size_t category = 0;
    std::vector<std::uint8_t> value_of_level;
    std::vector<std::size_t> first_level;  // by value
  };
  void choose_digits(const std::vector<Group>& groups, const Vocabulary& vocabulary);
  Traits traits_of_cell(std::size_t cell, double entry_age) const;
  bool exists(const Traits& traits, const Vocabulary& vocabulary, const Scope& scope) const;

  std::string owner_;
  std::vector<Digit> digits_;
  std::vector<double> birthdays_;
  std::vector<std::uint32_t> stratum_of_cell_;  // a cell is a value of each digit, and an age band
  std::vector<Traits> typical_;
  std::size_t first_male_ = 0;
};

}  // namespace epitie
