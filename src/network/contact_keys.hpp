#pragma once

#include <string_view>

#include "network/term_reader.hpp"

namespace epitie {

/// Refuses a key that a layer of contacts cannot have, saying `why`. If it is only left over from
/// the scenario underneath, it is reported as idle. `in` is at the layer's table.
void rule_out_for_contacts(const ParameterReader& in, std::string_view key, std::string_view why);

/// Whether a file of `terms/` is about the ties that people have at one time.
bool needs_lasting_ties(std::string_view term);

/// Gives a layer of contacts its nominal duration, and sees to the keys of lasting ties.
void read_contact_keys(const TermReader& term, LayerSpec& layer);

/// Refuses a term that reads a degree in a layer of contacts. `in` is at the table `network`.
void refuse_degrees_of_contacts(const ParameterReader& in, const NetworkSpec& spec);

}  // namespace epitie
