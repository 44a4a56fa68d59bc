#pragma once

#include <string>
#include <vector>

#include "core/table.hpp"
#include "models/risk_groups/risk_groups.hpp"
#include "scan/search/clusters.hpp"

/// The tables of a scan's results. Clusters are numbered from 1, and significant if p <= alpha.
namespace epitie::scan {

Tally total_of(const Places& places);

Table cluster_table(const Places& places, const std::vector<Cluster>& clusters);
Table member_table(const Places& places, const std::vector<Cluster>& clusters);
/// A row for each of `places.all`, in its order.
Table place_table(const Places& places, const std::vector<Cluster>& clusters, double alpha);
/// Inside significant high clusters, inside significant low ones, elsewhere, and in all.
Table summary_table(const Places& places, const std::vector<Cluster>& clusters, double alpha);
Table null_table(const std::vector<double>& null_llr);

/// For each significant cluster, the partner rates that give its prevalence as the endemic state
/// of the risk-group model, over those that give the prevalence of all places.
Table behaviour_table(const Places& places, const std::vector<Cluster>& clusters, double alpha,
                      risk_groups::Parameters parameters, std::vector<std::string>& warnings);

}  // namespace epitie::scan
