#pragma once

#include <array>

namespace epitie {

enum KnownStatus : std::size_t { unaware, diagnosed_untreated, on_treatment, known_statuses };
using ByStatus = std::array<double, known_statuses>;

/// How much likelier than by chance each status is to pair with each other (Delva and Helleringer
/// 2016), given the statuses' shares of the population. Serosorting removes a share of the ties
/// between the unaware and the diagnosed; homophily then removes a share of those between the
/// treated and the rest. Everyone makes up the loss within their own group.
std::array<ByStatus, known_statuses> status_affinities(const ByStatus& shares, double serosorting,
                                                       double homophily);

}  // namespace epitie
