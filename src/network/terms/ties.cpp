#include "network/term_reader.hpp"

namespace epitie {

void read_ties(const TermReader& term) {
  for (auto& [statistic, who] :
       term.entries({.key = "ties",
       .range = non_negative,
       .unit = "ties",
       .help = "Ties at the initial population size, in place of mean_degree"})) {
    statistic.counts_all_ties = who.is_everyone();
    statistic.of_tie = [who = who](const Traits& one, const Traits& other) {
      return who.has_tie(one, other);
    };
    statistic.base_of_person =
        [each = 1 / static_cast<double>(term.population.size)](const Traits&) { return each; };
    term.spec.statistics.push_back(std::move(statistic));
  }
}

}  // namespace epitie
