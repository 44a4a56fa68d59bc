#include <cmath>

#include "core/error.hpp"
#include "scan/output/tables.hpp"

namespace epitie::scan {

Table behaviour_table(const Places& places, const std::vector<Cluster>& clusters, double alpha,
                      risk_groups::Parameters parameters, std::vector<std::string>& warnings) {
  parameters.partner_rate_scale = 1;
  const risk_groups::System unit(parameters);
  const auto scale_for = [&](double prevalence) {
    return factor_for_prevalence(unit, prevalence).value_or(missing);
  };
  const Tally all = total_of(places);
  Table table({"cluster", "kind", "prevalence", "prevalence_ratio", "partner_rate_scale", "r0",
               "behaviour_ratio", "bound"});
  for (std::size_t i = 0; i < clusters.size() && clusters[i].p <= alpha; ++i) {
    const double overall = all.cases / all.people;
    const double prevalence = clusters[i].cases / clusters[i].people;
    const double scale = scale_for(prevalence);
    if (std::isnan(scale)) {
      warnings.push_back(fmt::format(
          "cluster {}: no partner rate gives a prevalence of {:.3g} in the risk-group model", i + 1,
          prevalence));
    }
    // Every rate up to the threshold gives no infections, so only a limit is known.
    table.add_row({static_cast<double>(i + 1), clusters[i].high ? "high" : "low", prevalence,
                   prevalence / overall, scale, scale * reproduction_number(unit),
                   scale / scale_for(overall), prevalence == 0 ? "at most" : ""});
  }
  return table;
}

}  // namespace epitie::scan
