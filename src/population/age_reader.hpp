#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "population/population.hpp"

namespace epitie {

using AgesBySex = std::array<std::vector<AgeShare>, 2>;  ///< of women, then of men

struct InitialAges {
  AgesBySex bands;                   ///< as given, at any ages and to any total
  std::optional<double> male_share;  ///< if `population.ages` says how the sexes compare
};

/// `population.ages`, or else the country's, or else even. It warns of shares that it cannot obey.
InitialAges read_initial_ages(const ParameterReader& in, const Population& population,
                              const std::string& country, double start_year);
/// Between the entry and exit ages; nothing if nobody is there.
std::optional<double> male_share_of(const AgesBySex& ages, const Population& population);
/// Gives the population each sex's shares between the entry and exit ages.
void keep_ages_in_range(const ParameterReader& in, const AgesBySex& ages, Population& population);

}  // namespace epitie
