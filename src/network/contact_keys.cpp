#include "network/contact_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace epitie {
namespace {

constexpr std::string_view contacts_do_not_last =
    "a contact is over at once, so nobody has current ties in the layer";
constexpr std::string_view contacts_have_a_rate =
    "contacts do not last, and partner_rate says how many there are";

struct LastingTerm {
  std::string_view name, why;
};
constexpr std::array<LastingTerm, 5> lasting_terms{{{"mean_degree", contacts_have_a_rate},
                                                    {"ties", contacts_have_a_rate},
                                                    {"concurrency", contacts_do_not_last},
                                                    {"degree", contacts_do_not_last},
                                                    {"overlap", contacts_do_not_last}}};

/// No other cap can bind.
void keep_out_those_capped_at_zero(const TermReader& term, LayerSpec& layer) {
  const Varying& cap = term.varying.values[layer.max_degree];
  if (std::ranges::count(cap.parts, 0.0, &Varying::Part::now) == 0) {
    term.in.ignore("max_degree", contacts_do_not_last);
    return;
  }
  layer.permits = [permits = layer.permits, cap](const Traits& one, const Traits& other) {
    return cap.of(one) > 0 && cap.of(other) > 0 && permits(one, other);
  };
}

}  // namespace

void rule_out_for_contacts(const ParameterReader& in, std::string_view key, std::string_view why) {
  if (!in.has(key)) return;
  const Value given = in.structured({.key = key}, ParameterType::table).value_or(Value());
  const Value scenario = in.scenario();
  const Value* rule = scenario.find(in.full_key("rule"));
  if (rule != nullptr && given.last_layer < rule->last_layer) {
    in.ignore(key, fmt::format("{}. Set it to \"none\"", why));
    return;
  }
  in.require(false, key,
             fmt::format("cannot go with rule = \"contacts\", because {}. Leave it out", why));
}

bool needs_lasting_ties(std::string_view term) {
  return std::ranges::count(lasting_terms, term, &LastingTerm::name) > 0;
}

void read_contact_keys(const TermReader& term, LayerSpec& layer) {
  const ParameterReader& in = term.in;
  layer.duration = term.varying.constant(in.full_key("duration"), 1);
  rule_out_for_contacts(in, "duration", "a contact is over at once");
  for (const LastingTerm& lasting : lasting_terms) {
    rule_out_for_contacts(in, lasting.name, lasting.why);
  }
  for (const char* key : {"concurrency_scale", "exit_rate"}) {
    if (!in.has(key)) continue;
    in.structured({.key = key}, ParameterType::table);
    in.ignore(key, contacts_do_not_last);
  }
  keep_out_those_capped_at_zero(term, layer);
}

void refuse_degrees_of_contacts(const ParameterReader& in, const NetworkSpec& spec) {
  for (const Statistic& statistic : spec.statistics) {
    const LayerSpec& counted = spec.layers[statistic.other_layer.value_or(statistic.layer)];
    if (!statistic.of_person || !counted.of_contacts) continue;
    in.section(spec.layers[statistic.layer].name)
        .refuse(statistic.name,
                fmt::format("cannot count ties in {}, which has rule = \"contacts\": {}",
                            in.full_key(toml_key(counted.name)), contacts_do_not_last));
  }
}

}  // namespace epitie
