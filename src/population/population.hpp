#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/random.hpp"
#include "population/life_table.hpp"
#include "population/people.hpp"
#include "population/varying.hpp"

namespace epitie {

/// Ages spread evenly over a band hold `share` of one sex.
struct AgeShare {
  double from = 0;
  double below = 0;
  double share = 0;
};

struct AgeSpan {
  double from = infinity;
  double below = -infinity;

  bool empty() const { return from >= below; }
};

/// An attribute whose levels are drawn by their shares.
struct DrawnAttribute {
  std::size_t category = 0;
  std::vector<VaryingId> shares;
  std::optional<std::size_t> number;  ///< where it also stands as a number, if its levels are
  std::vector<float> level_numbers;
};

/// Who is there at the start, who enters, and when people leave.
struct Population {
  enum class Turnover { open, constant, closed };

  Vocabulary vocabulary;
  std::size_t size = 0;
  std::size_t max_size = 0;
  double male_share = 0;
  double entry_age = 0;
  double exit_age = 0;
  Turnover turnover = Turnover::open;
  VaryingId entry_rate{};
  LifeTable life_table;
  std::array<std::vector<AgeShare>, 2> ages;  ///< of women, then of men
  std::array<std::vector<Newcomer>, 2> rows;  ///< from a table of people, by sex
  bool rows_have_ages = false;
  std::vector<DrawnAttribute> drawn;

  /// `count` people whose sexes, ages and attributes match the shares as closely as whole people
  /// can, so that every run starts from the population that the network was fitted to.
  People draw_initial(std::size_t count, const VaryingValues& values, Random& random) const;
  Newcomer draw_entrant(bool male, const VaryingValues& values, Random& random) const;
  /// The ages that people of the group's sex and age band can have in a run of `years`.
  AgeSpan ages_within(const Group& group, double years) const;
  /// The steady rate of leaving `group` by age or by death other than from AIDS.
  Rate exit_rate(const Group& group, double year) const;
};

Population read_population(const ParameterReader& in, VaryingValues& values, double start_year);

}  // namespace epitie
