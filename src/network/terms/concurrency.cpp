#include "network/term_reader.hpp"

namespace epitie {

void read_concurrency(const TermReader& term) {
  std::vector<TermEntry> entries = term.entries(
      {.key = "concurrency", .range = probability, .help = "Share of people with 2 or more ties"});
  const VaryingId scale = term.varying.read(term.in, {.key = "concurrency_scale",
                                                      .fallback = 1.0,
                                                      .range = {0, 5},
                                                      .help = "Multiplies each concurrency target",
                                                      .primary = true});
  const Varying& factor = term.varying.values[scale];
  bool scales_a_target = false;
  for (TermEntry& entry : entries) {
    if (entry.statistic.target) {
      scales_a_target = true;
      entry.statistic.target = [share = entry.statistic.target,
                                scale](const VaryingValues& values) {
        return share(values) * values[scale].value();
      };
    }
    term.add_share_of_people(std::move(entry), 2, [layer = term.layer_index](auto degrees) {
      return degrees[layer] >= 2;
    });
  }
  term.in.require(factor.parts.size() == 1, "concurrency_scale",
                  "is for everyone; give concurrency by group instead");
  term.in.require(scales_a_target || (factor.value() == 1 && !factor.is_scheduled()),
                  "concurrency_scale", "has no concurrency target to scale");
}

}  // namespace epitie
