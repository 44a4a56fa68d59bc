#include "disease/coinfection/spread.hpp"

#include <bit>

namespace epitie {
namespace {

/// The infections that one person can pass to the other.
unsigned passable(Coinfections::Carried from, Coinfections::Carried to) {
  return from.infectious & ~to.infected;
}

class StepwiseSpread : public Copyable<StepwiseSpread> {
 public:
  void start(World& world) override {
    for (const Acts::Layer& layer : world.acts.layers) one_offs_ = one_offs_ || layer.at_start > 0;
    most_acts_.resize(world.acts.layers.size());
  }
  Interests interests() const override { return {.ties_formed = true}; }

  void tie_formed(World& world, const Tie& tie) override {
    if (!one_offs_) return;
    const double acts = world.acts.layers[tie.layer].at_start;
    expose(world, state_.in(world), tie, acts, [&](PersonId /*source*/) { return acts; });
  }

  void begin_step(World& world, double years) override {
    Coinfections& state = state_.in(world);
    for (std::size_t layer = 0; layer < most_acts_.size(); ++layer) {
      most_acts_[layer] = world.acts.highest_rate(world, layer) * years;
    }
    world.network.for_each_tie([&](const Tie& tie) {
      expose(world, state, tie, most_acts_[tie.layer], [&](PersonId source) {
        world.acts.other_source = source;
        return world.acts.rate(world, tie) * years;
      });
    });
    world.acts.other_source = nobody;
  }

 private:
  template <typename ActsOf>
  void expose(World& world, Coinfections& state, const Tie& tie, double most_acts, ActsOf acts_of) {
    const Coinfections::Carried first = state.carried(tie.first);
    const Coinfections::Carried second = state.carried(tie.second);
    for (unsigned open = passable(first, second) | passable(second, first); open != 0;
         open &= open - 1) {
      const auto infection = static_cast<std::size_t>(std::countr_zero(open));
      const PersonId source = (first.infected & only(infection)) != 0 ? tie.first : tie.second;
      const double risk = state.risk_from(infection, source);
      const double draw = random().uniform();
      // The chance is at most acts * risk / (1 - risk), which settles most draws cheaply.
      if (draw * (1 - risk) > most_acts * risk) continue;
      const double unprotected = world.acts.unprotected(world, tie);
      const double chance = state.specs().condoms_per_step
                                ? unprotected * (1 - std::pow(1 - risk, acts_of(source)))
                                : 1 - std::pow(1 - risk * unprotected, acts_of(source));
      if (draw < chance) state.acquire(world, infection, tie.partner_of(source));
    }
  }

  Peer<Coinfections> state_;
  std::vector<double> most_acts_;  // in this step, by layer
  bool one_offs_ = false;
};

}  // namespace

std::unique_ptr<Module> make_stepwise_spread() { return std::make_unique<StepwiseSpread>(); }

void CoinfectionContagion::start(World& world) {
  std::size_t slot = 0;
  while (world.module(slot) != this) ++slot;
  state_.in(world).spreaders_[infection_] = slot;
}

void CoinfectionContagion::on_event(World& world, const Event& event) {
  if (world.acts.set_by_source) {
    const std::optional<Tie> tie = world.network.find(event.kind, event.subject);
    if (tie) world.acts.other_source = source_in(world, *tie);
  }
  Contagion::on_event(world, event);
  world.acts.other_source = nobody;
}

PersonId CoinfectionContagion::source_in(const World& world, const Tie& tie) const {
  const Coinfections& state = state_.in(world);
  const Coinfections::Carried first = state.carried(tie.first);
  const Coinfections::Carried second = state.carried(tie.second);
  if ((passable(first, second) & only(infection_)) != 0) return tie.first;
  return (passable(second, first) & only(infection_)) != 0 ? tie.second : nobody;
}

double CoinfectionContagion::risk(World& world, PersonId source, PersonId /*target*/) {
  return state_.in(world).risk_from(infection_, source);
}

RiskBound CoinfectionContagion::risk_bound(World& world, PersonId source, PersonId target) {
  return {risk(world, source, target)};
}

void CoinfectionContagion::transmit(World& world, const Tie& tie, PersonId source) {
  state_.in(world).acquire(world, infection_, tie.partner_of(source));
}

}  // namespace epitie
