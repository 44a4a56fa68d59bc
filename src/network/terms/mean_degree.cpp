#include "network/term_reader.hpp"

namespace epitie {

void read_mean_degree(const TermReader& term) {
  for (TermEntry& entry : term.entries({.key = "mean_degree",
                          .range = {0, 20},
                          .unit = "ties",
                          .help = "Current ties per eligible person",
                          .primary = true})) {
    term.add_mean_degree(std::move(entry));
  }
}

}  // namespace epitie
