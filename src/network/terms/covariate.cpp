#include "network/term_reader.hpp"

namespace epitie {

void read_covariate(const TermReader& term) {
  const TermReader table = term.section("covariate");
  for (const std::string& name : table.in.names("number")) {
    for (TermEntry& entry : table.section(name).entries(
             {.help = "Mean of age, sqrt_age or a numeric attribute over the ends of ties"})) {
      term.add_mean_over_ties(std::move(entry), table.sum_of(name), 2);
    }
  }
}

}  // namespace epitie
