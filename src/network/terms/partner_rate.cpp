#include "network/term_reader.hpp"

namespace epitie {

/// A layer of brief ties is measured by how often they start: mean degree = rate x duration.
void read_partner_rate(const TermReader& term) {
  for (TermEntry& entry :
       term.entries({.key = "partner_rate",
       .range = {0, 3650},
       .help = "New ties or contacts per eligible person, in place of mean_degree"},
                    Dimension::per_time)) {
    const VaryingId duration = term.layer().duration;
    term.in.require(term.varying.values[duration].parts.size() == 1, "partner_rate",
                    "needs one duration for the whole layer");
    if (entry.statistic.target) {
      entry.statistic.target = [rate = entry.statistic.target,
                                duration](const VaryingValues& values) {
        return rate(values) * values[duration].value();
      };
    }
    if (!term.layer().of_contacts) {
      entry.statistic.name.replace(0, std::string_view("partner_rate").size(), "mean_degree");
    }
    entry.statistic.is_rate = true;
    term.add_mean_degree(std::move(entry));
  }
}

}  // namespace epitie
