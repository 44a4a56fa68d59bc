#include "network/term_reader.hpp"

namespace epitie {

void read_absolute_difference(const TermReader& term) {
  const TermReader table = term.section("absolute_difference");
  for (const std::string& name : table.in.names("number")) {
    for (TermEntry& entry : table.section(name).entries(
             {.range = positive,
   .help = "Mean absolute difference between partners in age, sqrt_age or a numeric attribute"})) {
      NumericForm difference = table.sum_of(name);
      difference.second = -1;
      difference.absolute = true;
      term.add_mean_over_ties(std::move(entry), difference);
    }
  }
}

}  // namespace epitie
