#pragma once

#include "survey/input/dhs/recode.hpp"
#include "survey/input/interviews.hpp"

namespace epitie::survey::dhs {

/// Reads what a recode says of partners, for its respondents from `first` on, and adds to the
/// assumptions what it does not say. Gives the roles of the variables that it took.
std::vector<std::string> read_partners(const Recode& recode, std::size_t first, Interviews& survey);

/// When a respondent last had sex, as a code of v527, from that or from v528 and v529.
double last_sex_code(const Recode& recode, std::size_t row);

/// For each row of the recode, `Respondent::asked`. Some surveys put the questions on partners, or
/// on their dates, only to a subsample, and the others must not count as having none.
std::vector<double> asked_of_partners(const Recode& recode, Interviews& survey);

}  // namespace epitie::survey::dhs
