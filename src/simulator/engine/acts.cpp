#include "simulator/engine/acts.hpp"

#include <algorithm>

#include "network/contact_keys.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

constexpr const char* usual_act_rate = "0.362 / day";

std::optional<VaryingId> read_common_act_rate(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("acts");
  if (!in.has("rate")) return std::nullopt;
  return inputs.varying.read(
      in,
      {.key = "rate",
       .range = {0, 36'500},
       .help = "Acts per tie, if given, in each layer with no act_rate or acts_at_start"},
      Dimension::per_time, Value(usual_act_rate).quantity().value_or(Quantity{}).standard());
}

VaryingId read_act_rate(const ParameterReader& in, const VaryingReader& varying, int at_start,
                        std::optional<VaryingId> common_rate) {
  const Parameter parameter{.key = "act_rate",
                            .fallback = at_start > 0 ? "0 / day" : usual_act_rate,
                            .range = {0, 36'500},
                            .help = "Acts per tie",
                            .source = "Jenness 2015"};
  if (!common_rate || at_start > 0) return varying.read(in, parameter, Dimension::per_time);
  if (!in.has("act_rate")) return *common_rate;
  return varying.read_over(in, parameter, Dimension::per_time, varying.values[*common_rate]);
}

VaryingId no_later_acts(const ParameterReader& in, const VaryingReader& varying) {
  constexpr std::string_view why = "a contact is over at once, and acts_at_start gives its acts";
  if (in.has("act_rate")) {
    const VaryingId id =
        varying.read(in, {.key = "act_rate", .range = non_negative}, Dimension::per_time, 0.0);
    if (varying.values[id].highest() > 0 || varying.values[id].is_scheduled()) {
      rule_out_for_contacts(in, "act_rate", why);
    }
    in.ignore("act_rate", why);
  }
  return varying.constant(in.full_key("act_rate"), 0);
}

}  // namespace

double Acts::rate(const World& world, const Tie& tie, PersonId source) const {
  if (set_by_source) {
    const double own = world.value_for(layers[tie.layer].rate, source);
    const int ties = world.network.degree(source);
    return ties == 1 ? own : own * std::pow(ties, -world.value_for(dilution, source));
  }
  const double usual = world.value_for(layers[tie.layer].rate, tie);
  const double exponent = world.value_for(dilution, tie);
  if (exponent == 0) return usual;
  const int busier = std::max(world.network.degree(tie.first), world.network.degree(tie.second));
  return usual * std::pow(busier, -exponent);
}

double Acts::highest_rate(const World& world, std::size_t layer) const {
  return world.values[layers[layer].rate].highest();
}

double Acts::unprotected(const World& world, const Tie& tie) const {
  return 1 -
         world.value_for(layers[tie.layer].condom_use, tie) * world.value_for(condom_efficacy, tie);
}

Acts read_acts(const ModuleInputs& inputs) {
  const VaryingReader& varying = inputs.varying;
  const std::optional<VaryingId> common_rate = read_common_act_rate(inputs);
  Acts acts;
  for (const LayerSpec& spec : inputs.network.layers) {
    const ParameterReader in = inputs.in.section("network").section(spec.name);
    Acts::Layer& layer = acts.layers.emplace_back();
    layer.at_start = static_cast<int>(in.whole(
        {.key = "acts_at_start",
         .fallback = spec.of_contacts ? 1 : 0,
         .range = {spec.of_contacts ? 1.0 : 0.0, 1000},
         .unit = "acts",
         .help =
             "Acts when a tie forms; act_rate is then 0 by default. Under the rule contacts, the "
             "acts of each contact, and 1 by default"}));
    layer.rate = spec.of_contacts ? no_later_acts(in, varying)
                                  : read_act_rate(in, varying, layer.at_start, common_rate);
    layer.condom_use = varying.read(in, {.key = "condom_use",
                                         .fallback = 0.09,
                                         .range = probability,
                                         .help = "Share of acts with a condom",
                                         .source = "Jenness 2015",
                                         .primary = true});
  }
  const ParameterReader in = inputs.in.section("acts");
  acts.dilution = varying.read(
      in, {.key = "dilution",
           .fallback = 0.0,
           .range = probability,
           .help = "A tie's acts scale as (all the ties of its busier end) ^ -dilution: 0 is none, "
                   "and 1 a fixed budget of acts",
           .source = "Jenness 2015, chapter 1, found next to none"});
  acts.condom_efficacy = varying.read(in, {.key = "condom_efficacy",
                                           .fallback = 0.78,
                                           .range = probability,
                                           .help = "Share of an act's risk that a condom removes",
                                           .source = "Hughes et al. 2012, as in Jenness 2015"});
  acts.set_by_source =
      in.has("set_by") &&
      in.choice({.key = "set_by",
                 .fallback = "couple",
                 .help = "Whose group and number of ties set a tie's acts: both partners', or only "
                         "the infected partner's, as in Cuadros et al. 2011"},
                {"couple", "infected-partner"}) == "infected-partner";
  return acts;
}

}  // namespace epitie
