#include "network/term_reader.hpp"

namespace epitie {

void read_age_gap(const TermReader& term) {
  if (!term.in.has("age_gap")) return;
  const TermReader gap = term.section("age_gap");
  term.in.require(term.layer().man_woman, "age_gap",
                  "needs pairs = \"man-woman\"; otherwise use absolute_difference.age");
  const double centre = gap.in.number({.key = "centre",
                                       .fallback = 0.0,
                                       .range = {-60, 60},
                                       .unit = "years",
                                       .help = "The man's age minus the woman's that is most "
                                               "favoured. It is not the mean gap that results"});
  for (TermEntry& entry : gap.entries({.key = "spread",
                          .range = {0, 100, true},
                          .unit = "years",
                          .help = "Mean distance of a tie's gap from the centre"})) {
    term.add_mean_over_ties(std::move(entry), {.second = -1, .centre = centre, .absolute = true});
  }
  for (TermEntry& entry : gap.entries({.key = "mean",
                          .range = {-60, 60},
                          .unit = "years",
                          .help = "Mean of the man's age minus the woman's"})) {
    term.add_mean_over_ties(std::move(entry), {.second = -1});
  }
}

}  // namespace epitie
