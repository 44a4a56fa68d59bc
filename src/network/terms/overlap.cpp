#include "network/term_reader.hpp"

namespace epitie {

/// The statistic depends on two layers' degrees, so its coefficient enters both layers' rates.
void read_overlap(const TermReader& term) {
  const TermReader table = term.section("overlap");
  for (const std::string& name : table.in.names("other layer")) {
    std::size_t other = 0;
    while (other < term.spec.layers.size() && term.spec.layers[other].name != name) ++other;
    if (!table.in.cataloguing() &&
        (other == term.spec.layers.size() || other == term.layer_index)) {
      table.in.refuse(toml_key(name), "should name another layer of the network");
    }
    for (TermEntry& entry :
         table.section(name).entries({.range = probability,
         .help = "Share of people with a tie both in this layer and in the other"})) {
      if (other < term.spec.layers.size()) entry.statistic.other_layer = other;
      term.add_share_of_people(std::move(entry), 1,
                               [layer = term.layer_index, other](auto degrees) {
                                 return degrees[layer] > 0 && degrees[other] > 0;
                               });
    }
  }
}

}  // namespace epitie
