#include "models/homophily/homophily.hpp"

namespace epitie::homophily {

Parameters read_parameters(const ParameterReader& in) {
  constexpr std::string_view source = "Delva and Helleringer 2016, Table 1 of the manuscript";
  const auto share = [&](std::string_view key, double fallback, std::string_view help) {
    return in.number({key, fallback, probability, "", help, source, true});
  };
  const Range counts{0, 1e6};
  return {
      .prevalence = share("prevalence", 0.1, "h: HIV prevalence"),
      .diagnosed = share("diagnosed", 0.5, "d: diagnosed share of people with HIV"),
      .treated = share("treated", 0.5, "a: share of diagnosed people on ART"),
      .partners_per_year = in.number({"partners_per_year", 0.5, counts, "partners per year",
                                      "p: rate of new partners", source}),
      .acts_per_partnership = in.number({"acts_per_partnership", 200, counts, "acts",
                                         "s: unprotected acts in a partnership", source}),
      .transmission_per_act = in.number({.key = "transmission_per_act",
                                         .fallback = 0.005,
                                         .range = {0, 1, false, true},
                                         .unit = "per act",
                                         .help = "i: risk from one act with an untreated partner",
                                         .source = source}),
      .art_incidence_ratio =
          share("art_incidence_ratio", 0.04, "r: incidence from treated over untreated partners"),
      .homophily = share("homophily", 0, "m: how far treated people keep to treated partners"),
      .serosorting = share("serosorting", 0, "n: how far diagnosed people keep to each other"),
  };
}

}  // namespace epitie::homophily
