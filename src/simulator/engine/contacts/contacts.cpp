#include "simulator/engine/contacts/contacts.hpp"

#include <algorithm>
#include <cmath>

#include "simulator/engine/contagion.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

/// Hooks leave the clocks to events at the same instant, by when all modules know of a change.
/// Kinds from `first_tick` on name a channel and a layer.
enum ContactEvent : std::uint16_t { step_begins, has_birthday, needs_review, moved, first_tick };

constexpr std::uint64_t wait_draw = stable_hash("wait for a contact");
constexpr std::uint64_t partner_draws = stable_hash("partner in a contact");

double lowest_now(const Varying& value) {
  return std::ranges::min_element(value.parts, {}, &Varying::Part::now)->now;
}

}  // namespace

Contagion& Contacts::contagion_of(const World& world, std::size_t channel) const {
  return static_cast<Contagion&>(*world.module(channels_[channel].slot));
}

KeyedRandom Contacts::luck_of(const World& world, std::size_t channel, std::size_t layer,
                              PersonId person) const {
  const KeyedRandom own =
      channel == harmless ? keyed_random() : contagion_of(world, channel).keyed_random();
  return own.with(world.people.serial(person)).at(world.now).with(layers_[layer].index());
}

void Contacts::start(World& world) {
  for (const Spec& spec : specs_) layers_.emplace_back(world, spec.layer, spec.eligible, spec.key);
  channels_.push_back({slot(), std::vector<Clocks>(layers_.size())});
  world.people.for_each([&](PersonId person) { entered(world, person); });
}

void Contacts::entered(World& world, PersonId person) {
  awaited_birthdays_[person] = 0;
  follow(world, person);
}

void Contacts::changed(World& world, const Change& change) {
  if (change.has_new_level() && world.people.present(change.person)) follow(world, change.person);
}

void Contacts::leaving(World& world, PersonId person, Exit /*cause*/) {
  for (ContactLayer& layer : layers_) layer.remove(person);
  ask_for_review(world);
}

void Contacts::follow(World& world, PersonId person) {
  const Traits traits = world.traits(person);
  bool has_moved = false;
  double birthday = infinity;
  for (ContactLayer& layer : layers_) {
    has_moved = layer.place(world, person) || has_moved;
    birthday = std::min(birthday, layer.next_birthday(world, traits));
  }
  if (birthday < infinity && awaited_birthdays_[person] != static_cast<float>(birthday)) {
    awaited_birthdays_[person] = static_cast<float>(birthday);
    schedule_for(world, person, world.people.time_at_age(person, birthday), has_birthday);
  }
  if (has_moved && modules_met_ > 0) schedule_for(world, person, world.now, moved);
  ask_for_review(world);
}

void Contacts::ask_for_review(World& world) {
  if (awaits_review_ || std::ranges::none_of(layers_, &ContactLayer::needs_review)) return;
  awaits_review_ = true;
  schedule(world, world.now, needs_review);
}

void Contacts::begin_step(World& world, double years) {
  step_ends_ = world.now + years;
  // Later modules may yet change affinities and factors.
  schedule(world, world.now, step_begins);
}

void Contacts::meet_modules(World& world) {
  modules_met_ = world.modules().size();
  listeners_.clear();
  for (std::size_t other = 0; other < world.slots(); ++other) {
    Module* module = world.module(other);
    if (module != nullptr && module->interests().contacts) listeners_.push_back(other);
    auto* contagion = dynamic_cast<Contagion*>(module);
    if (contagion == nullptr || contagion->contacts_) continue;
    contagion->contacts_ = Contagion::ContactChannel{slot(), channels_.size()};
    channels_.push_back({other, std::vector<Clocks>(layers_.size())});
  }
}

double Contacts::needed_scale(const World& world, std::size_t channel, std::size_t layer) const {
  // Either end's clock may draw a harmless contact.
  if (channel == harmless) return listeners_.empty() ? 0 : 0.5;
  const Acts::Layer& acts = world.acts.layers[layers_[layer].index()];
  const double unprotected = 1 - lowest_now(world.values[acts.condom_use]) *
                                     lowest_now(world.values[world.acts.condom_efficacy]);
  return acts.at_start * unprotected * contagion_of(world, channel).highest_factor(world);
}

void Contacts::prepare_step(World& world) {
  if (modules_met_ != world.modules().size()) meet_modules(world);
  for (ContactLayer& layer : layers_) layer.follow_network(world, step_ends_);
  review(world);
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      // With some slack, so that a schedule restarts the clocks only now and then.
      const double needed = needed_scale(world, channel, layer);
      double& scale = channels_[channel].layers[layer].scale;
      if (needed <= scale && scale <= 1.25 * needed) continue;
      scale = scale > 0 && needed > scale ? 1.1 * needed : needed;
      start_clocks(world, channel, layer);
    }
  }
}

void Contacts::review(World& world) {
  awaits_review_ = false;
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    if (!layers_[layer].needs_review()) continue;
    layers_[layer].review(world, [&](PersonId person) {
      for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
        start_clock(world, channel, layer, person);
      }
    });
  }
}

void Contacts::reseeded(World& world) {
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      start_clocks(world, channel, layer);
    }
  }
}

void Contacts::restart(World& world, std::size_t channel, PersonId person) {
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    start_clock(world, channel, layer, person);
  }
}

void Contacts::start_clocks(World& world, std::size_t channel, std::size_t layer) {
  world.people.for_each([&](PersonId person) { start_clock(world, channel, layer, person); });
}

void Contacts::start_clock(World& world, std::size_t channel, std::size_t layer, PersonId person) {
  const ContactLayer& people = layers_[layer];
  Clocks& clocks = channels_[channel].layers[layer];
  if (!people.has(person) || (clocks.scale == 0 && clocks.of.get(person).stamp == 0)) return;
  double chance = clocks.scale;
  double until = infinity;
  if (channel != harmless && clocks.scale > 0) {
    const RiskBound bound =
        contagion_of(world, channel).risk_bound_for(world, person, people.partners_of(person));
    constexpr double past_rounding = 1.0001;
    constexpr double least_in_a_float = 1e-30;
    chance = bound.risk > 0
                 ? std::clamp(clocks.scale * bound.risk * past_rounding, least_in_a_float, 1.0)
                 : 0;
    until = bound.until;
  }
  Clock& clock = clocks.of[person];
  clock = {clock.stamp + 1, static_cast<float>(chance)};
  const double rate = people.ceiling(person) * clock.chance;
  double time = infinity;
  if (rate > 0) {
    const double wait = luck_of(world, channel, layer, person).with(wait_draw).exponential() / rate;
    // Draws are keyed by the time, so it must move on.
    time = std::max(world.now + wait, std::nextafter(world.now, infinity));
  }
  if (time >= until) clock.chance = 0;
  schedule(world, std::min(time, until),
           static_cast<std::uint16_t>(first_tick + channel * layers_.size() + layer), person,
           clock.stamp);
}

void Contacts::on_event(World& world, const Event& event) {
  if (event.kind >= first_tick) {
    const std::size_t clocks = event.kind - first_tick;
    tick(world, clocks / layers_.size(), clocks % layers_.size(), event);
  } else if (event.kind == step_begins) {
    prepare_step(world);
  } else if (event.kind == needs_review) {
    review(world);
  } else if (world.still_here(event) && event.kind == has_birthday) {
    follow(world, event.subject);
  } else if (world.still_here(event)) {
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
      restart(world, channel, event.subject);
    }
  }
}

PersonId Contacts::source_by_chance(World& world, std::size_t channel, const Tie& contact,
                                    double draw, double ceiling) const {
  Contagion& contagion = contagion_of(world, channel);
  const PersonId source = contagion.source_in(world, contact);
  if (source == nobody) return nobody;
  const double chance = contagion.chance_in_contact(world, contact, source);
  if (chance > ceiling) throw std::logic_error("a contact's risk is above its bound");
  return draw * ceiling < chance ? source : nobody;
}

void Contacts::tick(World& world, std::size_t channel, std::size_t layer, const Event& event) {
  const PersonId person = event.subject;
  const Clock clock = channels_[channel].layers[layer].of.get(person);
  if (clock.stamp != event.stamp || !layers_[layer].has(person)) return;
  KeyedRandom luck = luck_of(world, channel, layer, person).with(partner_draws);
  const std::optional<Tie> contact =
      clock.chance > 0 ? layers_[layer].draw(world, person, luck) : std::nullopt;
  const auto is_the_channels = [&](const Tie& drawn) {
    if (channel != harmless &&
        (contagion_of(world, channel).source_in(world, drawn) != person ||
         source_by_chance(world, channel, drawn, luck.uniform(), clock.chance) == nobody)) {
      return false;
    }
    const std::size_t before = channel == harmless ? channels_.size() : channel;
    for (std::size_t other = harmless + 1; other < before; ++other) {
      if (source_by_chance(world, other, drawn, luck.uniform()) != nobody) return false;
    }
    return true;
  };
  if (contact && is_the_channels(*contact)) happen(world, channel, *contact, luck);
  start_clock(world, channel, layer, person);
}

void Contacts::happen(World& world, std::size_t channel, const Tie& contact, KeyedRandom& luck) {
  // Any hook may remove someone.
  const auto serials = [&] {
    return std::pair(world.people.serial(contact.first), world.people.serial(contact.second));
  };
  const auto couple = serials();
  for (const std::size_t listener : listeners_) {
    if (serials() == couple) world.module(listener)->contact_made(world, contact);
  }
  if (channel == harmless) return;
  for (std::size_t each = channel; each < channels_.size() && serials() == couple; ++each) {
    Contagion& contagion = contagion_of(world, each);
    const PersonId source = each == channel
                                ? contagion.source_in(world, contact)
                                : source_by_chance(world, each, contact, luck.uniform());
    if (source != nobody) contagion.transmit(world, contact, source);
  }
}

std::vector<ModulePlan> contact_plans(const NetworkSpec& network) {
  std::vector<Contacts::Spec> specs;
  for (std::size_t index = 0; index < network.layers.size(); ++index) {
    const LayerSpec& layer = network.layers[index];
    if (layer.of_contacts) specs.push_back({index, layer.eligible, subkey("network", layer.name)});
  }
  if (specs.empty()) return {};
  return {{.name = "one-off contacts",
           .make = [specs] { return std::make_unique<Contacts>(specs); },
           .phase = ModulePlan::Phase::ties}};
}

}  // namespace epitie
