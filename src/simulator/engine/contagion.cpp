#include "simulator/engine/contagion.hpp"

#include "simulator/engine/contacts/contacts.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

enum Draw : std::uint64_t { next_tick, tick_infects, first_acts };

}  // namespace

KeyedRandom Contagion::luck_of(const World& world, const Tie& tie, std::uint64_t purpose) const {
  const std::uint64_t couple =
      std::uint64_t{world.people.serial(tie.first)} << 32 | world.people.serial(tie.second);
  return keyed_random().with(couple).at(world.now).with(purpose << 8 | tie.layer);
}

bool Contagion::raise_ceilings(const World& world) {
  const bool first_time = ceilings_.empty();
  ceilings_.resize(world.network.layers());
  clocks_.resize(ceilings_.size());
  const double factor = highest_factor(world);
  bool raised = false;
  for (std::size_t layer = 0; layer < ceilings_.size(); ++layer) {
    const double needed = world.acts.highest_rate(world, layer) * factor;
    if (needed <= ceilings_[layer]) continue;
    // Headroom, so that a rising schedule restarts the clocks only now and then.
    ceilings_[layer] = needed * (first_time ? 1 : 1.25);
    raised = true;
  }
  return raised;
}

void Contagion::begin_step(World& world, double /*years*/) {
  if (raise_ceilings(world)) reseeded(world);
}

void Contagion::reseeded(World& world) {
  world.network.for_each_tie([&](const Tie& tie) { start_clock(world, tie); });
}

void Contagion::restart_clocks(World& world, PersonId person) {
  world.network.for_each_tie_of(person, [&](const Tie& tie) { start_clock(world, tie); });
  if (!contacts_) return;
  static_cast<Contacts*>(world.module(contacts_->slot))->restart(world, contacts_->channel, person);
}

double Contagion::chance_in_contact(World& world, const Tie& contact, PersonId source) {
  const double each = std::min(
      risk(world, source, contact.partner_of(source)) * world.acts.unprotected(world, contact),
      1.0);
  const int acts = world.acts.layers[contact.layer].at_start;
  return acts == 1 ? each : -std::expm1(acts * std::log1p(-each));
}

[[gnu::flatten]] void Contagion::start_clock(World& world, const Tie& tie) {
  const PersonId source = source_in(world, tie);
  // Before the first step there are no ceilings; that step starts every clock.
  if (source == nobody || ceilings_.empty() || ceilings_[tie.layer] == 0) return;
  std::vector<Clock>& clocks = clocks_[tie.layer];
  if (clocks.size() <= tie.id) clocks.resize(tie.id + 1);
  Clock& clock = clocks[tie.id];
  const RiskBound bound = risk_bound(world, source, tie.partner_of(source));
  constexpr double past_rounding = 1.0001;
  clock.rate = static_cast<float>(ceilings_[tie.layer] * bound.risk * past_rounding);
  clock.until = bound.until;
  wind_clock(world, tie, clock);
}

void Contagion::wind_clock(World& world, const Tie& tie, Clock& clock) {
  const double tick = world.now + luck_of(world, tie, next_tick).exponential() / clock.rate;
  if (!(tick < clock.until)) clock.rate = 0;
  schedule(world, clock.rate > 0 ? tick : clock.until, static_cast<std::uint16_t>(tie.layer),
           tie.id, ++clock.stamp);
}

void Contagion::tie_formed(World& world, const Tie& tie) {
  const PersonId source = source_in(world, tie);
  if (source == nobody) return;
  if (const int acts = world.acts.layers[tie.layer].at_start; acts > 0) {
    const double each =
        risk(world, source, tie.partner_of(source)) * world.acts.unprotected(world, tie);
    if (!luck_of(world, tie, first_acts).chance(std::pow(1 - each, acts))) {
      transmit(world, tie, source);
      return;
    }
  }
  start_clock(world, tie);
}

void Contagion::on_event(World& world, const Event& event) {
  // A later tie in the same place has its own stamp if it was ever discordant.
  const Clock clock = clocks_[event.kind][event.subject];
  if (clock.stamp != event.stamp) return;
  const std::optional<Tie> tie = world.network.find(event.kind, event.subject);
  if (!tie) return;
  const PersonId source = source_in(world, *tie);
  if (source == nobody) return;
  if (clock.rate > 0) {
    const double hazard = world.acts.rate(world, *tie, source) *
                          world.acts.unprotected(world, *tie) *
                          risk(world, source, tie->partner_of(source));
    if (hazard > clock.rate) throw std::logic_error("a tie's hazard is above its bound");
    if (luck_of(world, *tie, tick_infects).chance(hazard / clock.rate)) {
      transmit(world, *tie, source);
      return;
    }
    // A brief bound is on a risk that moves fast, where a new one is much closer.
    constexpr double brief_bound = 0.5;
    if (clock.until > world.now + brief_bound)
      return wind_clock(world, *tie, clocks_[event.kind][event.subject]);
  }
  start_clock(world, *tie);
}

}  // namespace epitie
