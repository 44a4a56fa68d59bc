#pragma once

#include <vector>

#include "core/random.hpp"
#include "core/table.hpp"

namespace epitie::test {

/// Everything that happened in a population up to its interviews. Times are in years.
struct History {
  struct Person {
    bool male = false;
    double birth = 0;
    bool present = true;  ///< at the interviews
  };
  struct Tie {
    std::size_t man = 0;
    std::size_t woman = 0;
    double start = 0;
    double end = 0;  ///< past `now` if it goes on
  };

  std::vector<Person> people;
  std::vector<Tie> ties;
  double now = 0;
};

/// A closed population, independent of the simulator. Each pair of a man and a woman forms ties at
/// one rate, so degrees are Poisson, apart from a cap and a chance that a partnered woman declines.
struct PairingRules {
  std::size_t people = 4000;
  double offers_per_year = 0.5;  ///< for each man
  double duration = 2;
  double decline = 0;
  int max_degree = 30;
};
History invented_history(const PairingRules& rules, Random& random);

struct Questionnaire {
  Table respondents{{"id", "sex", "age"}};
  Table partnerships;
};

/// Asks a random `share` of those present about their last three partners of the past year.
Questionnaire interview(const History& history, double share, bool asks_ongoing, Random& random);

/// Twelve months of partners and acts for everyone present. A tie has 4 acts a month times (the
/// degree of its busier end)^-dilution, and a tenth of acts use a condom. Reports vary by person
/// and by month, and a person's acts fall by 1% for each year of their longest partnership.
Table act_calendar(const History& history, double dilution, Random& random);

}  // namespace epitie::test
