#include "network/term_reader.hpp"

namespace epitie {

void read_absolute_difference(const TermReader& term) {
  const TermReader table = term.section("absolute_difference");
  for (const std::string& name : table.in.names("number")) {
    for (TermEntry& entry :
         table.section(name).entries({.range = positive,
         .help = "Mean absolute difference between partners in age or a numeric attribute"})) {
      term.add_mean_over_ties(std::move(entry),
                              {.variable = table.variable(name), .second = -1, .absolute = true});
    }
  }
}

}  // namespace epitie
