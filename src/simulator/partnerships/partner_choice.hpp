#pragma once

#include <array>

#include "simulator/engine/module.hpp"

namespace epitie {

enum KnownStatus : std::size_t { unaware, diagnosed_untreated, on_treatment, known_statuses };
using ByStatus = std::array<double, known_statuses>;

/// How much likelier than by chance each status is to pair with each other (Delva and Helleringer
/// 2016), given the statuses' shares of the population. Serosorting removes a share of the ties
/// between the unaware and the diagnosed; homophily then removes a share of those between the
/// treated and the rest. Everyone makes up the loss within their own group.
std::array<ByStatus, known_statuses> status_affinities(const ByStatus& shares, double serosorting,
                                                       double homophily);

/// Adds known HIV status to the attributes that the network's terms can name.
std::size_t add_known_status(Vocabulary& vocabulary);
/// Keeps that attribute up to date, and applies serosorting and ART homophily.
ModulePlan read_partner_choice(const ModuleInputs& inputs, std::size_t status,
                               NetworkSpec& network);
/// As release 0.1.0 had it.
ModulePlan read_partner_choice(const ModuleInputs& inputs, std::size_t status,
                               std::vector<Group>& network_groups);

}  // namespace epitie
