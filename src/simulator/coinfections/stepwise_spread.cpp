#include <bit>

#include "simulator/coinfections/spread.hpp"

namespace epitie {
namespace {

class StepwiseSpread : public Copyable<StepwiseSpread> {
 public:
  void start(World& world) override {
    for (const Acts::Layer& layer : world.acts.layers) one_offs_ = one_offs_ || layer.at_start > 0;
    most_acts_.resize(world.acts.layers.size());
    least_unprotected_.resize(most_acts_.size());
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
      least_unprotected_[layer] = 1 - world.values[world.acts.layers[layer].condom_use].highest() *
                                          world.values[world.acts.condom_efficacy].highest();
    }
    for (const Tie& tie : discordant_ties(world, state)) {
      expose(world, state, tie, most_acts_[tie.layer],
             [&](PersonId source) { return world.acts.rate(world, tie, source) * years; });
    }
  }

 private:
  /// Listed with no branch, because which ties they are cannot be predicted.
  std::span<const Tie> discordant_ties(const World& world, const Coinfections& state) {
    std::size_t ties = 0;
    for (std::size_t layer = 0; layer < most_acts_.size(); ++layer)
      ties += world.network.ties(layer);
    if (listed_.size() < ties) listed_.resize(ties);
    Tie* next = listed_.data();
    world.network.for_each_tie([&](const Tie& tie) {
      const Coinfections::Carried first = state.carried(tie.first);
      const Coinfections::Carried second = state.carried(tie.second);
      *next = tie;
      next += (passable(first, second) | passable(second, first)) != 0 ? 1 : 0;
    });
    return {listed_.data(), next};
  }

  /// 1 - (1 - risk) ^ acts. Few pairs of these occur, so recent answers are kept.
  double chance_of_any(double risk, double acts) {
    Answer& kept = answers_[scramble(std::bit_cast<std::uint64_t>(risk * acts)) % answers_.size()];
    if (kept.risk != risk || kept.acts != acts) kept = {risk, acts, 1 - std::pow(1 - risk, acts)};
    return kept.chance;
  }

  bool infects(const World& world, const Tie& tie, double risk, double acts, double draw,
               bool condoms_per_step) {
    const double without_condoms = chance_of_any(risk, acts);
    if (draw >= without_condoms) return false;
    if (condoms_per_step && draw < least_unprotected_[tie.layer] * without_condoms) return true;
    const double unprotected = world.acts.unprotected(world, tie);
    return draw < (condoms_per_step ? unprotected * without_condoms
                                    : chance_of_any(risk * unprotected, acts));
  }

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
      if (infects(world, tie, risk, acts_of(source), draw, state.specs().condoms_per_step)) {
        state.acquire(world, infection, tie.partner_of(source));
      }
    }
  }

  struct Answer {
    double risk = 0;
    double acts = 0;
    double chance = 0;
  };

  Peer<Coinfections> state_;
  std::vector<double> most_acts_;  // these two are for this step, by layer
  std::vector<double> least_unprotected_;
  std::vector<Tie> listed_;
  std::array<Answer, 512> answers_{};
  bool one_offs_ = false;
};

/// A contagion that leaves the ties to `StepwiseSpread`.
class StepwiseContactSpread : public Copyable<StepwiseContactSpread, CoinfectionContagion> {
 public:
  StepwiseContactSpread(std::size_t infection, bool condoms_per_step)
      : Copyable(infection), condoms_per_step_(condoms_per_step) {}

  Interests interests() const override { return {}; }
  void begin_step(World& /*world*/, double /*years*/) override {}
  void reseeded(World& /*world*/) override {}

 private:
  double chance_in_contact(World& world, const Tie& contact, PersonId source) override {
    if (!condoms_per_step_) return CoinfectionContagion::chance_in_contact(world, contact, source);
    const double each = risk(world, source, contact.partner_of(source));
    return world.acts.unprotected(world, contact) *
           -std::expm1(world.acts.layers[contact.layer].at_start * std::log1p(-each));
  }

  bool condoms_per_step_;
};

}  // namespace

std::unique_ptr<Module> make_stepwise_contact_spread(std::size_t infection, bool condoms_per_step) {
  return std::make_unique<StepwiseContactSpread>(infection, condoms_per_step);
}

std::unique_ptr<Module> make_stepwise_spread() { return std::make_unique<StepwiseSpread>(); }

}  // namespace epitie
