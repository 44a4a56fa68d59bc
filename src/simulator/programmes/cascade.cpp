#include "simulator/programmes/cascade.hpp"

#include "simulator/engine/world.hpp"
#include "simulator/programmes/care.hpp"
#include "simulator/programmes/flow.hpp"

namespace epitie {
namespace {

enum CareState : std::size_t { undiagnosed, awaiting_art, on_art, care_states };

struct CascadeParameters {
  std::array<VaryingId, care_states> rates{};  // of leaving each state
  VaryingId suppression{};
};

class Cascade : public Copyable<Cascade> {
 public:
  explicit Cascade(const CascadeParameters& parameters) : p_(parameters) {}

  Interests interests() const override { return {.flags_followed = {}}; }
  void start(World& world) override {
    for (std::size_t state = 0; state < care_states; ++state) {
      flows_[state] =
          Flow(world, p_.rates[state], static_cast<std::uint16_t>(2 * state), luck_of(state));
    }
    world.people.for_each([&](PersonId person) {
      if (world.is_infected(person)) health_changed(world, person);
    });
  }
  void infected(World& world, const Infection& infection) override {
    health_changed(world, infection.target);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    for (Flow& flow : flows_) flow.remove(world, *this, person);
  }
  void health_changed(World& world, PersonId person) override {
    if (!world.is_infected(person)) return leaving(world, person, {});
    const std::size_t present = state_of(world.flags(person));
    for (std::size_t state = 0; state < care_states; ++state) {
      flows_[state].set(world, *this, person, state == present ? Flow::at_risk : Flow::at_risk + 1);
    }
  }
  void changed(World& world, const Change& change) override {
    for (Flow& flow : flows_) flow.on_change(world, *this, change);
  }
  void reseeded(World& world) override {
    for (std::size_t state = 0; state < care_states; ++state) {
      flows_[state].reseed(world, *this, luck_of(state));
    }
  }

  void begin_step(World& world, double years) override {
    for (Flow& flow : flows_) flow.begin_step(world, *this);
    suppression_.begin_step(world);
    count_negative_tests(world, years);
  }

  void on_event(World& world, const Event& event) override {
    const std::size_t state = event.kind / 2;
    if (const std::optional<PersonId> person = flows_[state].on_event(world, *this, event)) {
      move_on(world, *person, state);
    }
  }

  void finish(World& world, Run& run) override {
    for (Flow& flow : flows_) flow.finish(world, run);
    suppression_.finish(run,
                        Request::terms_for(world.values[p_.suppression], Request::Kind::share));
  }

 private:
  static CareState state_of(Flags flags) {
    return flags.has(on_art_flag) ? on_art : flags.has(diagnosed_flag) ? awaiting_art : undiagnosed;
  }
  KeyedRandom luck_of(std::size_t state) const {
    return keyed_random().at(-1.0 - static_cast<double>(state));
  }

  /// Uninfected people test too. Their tests change nothing but costs, so they are estimated from
  /// a few people each step.
  void count_negative_tests(World& world, double years) {
    constexpr int sampled = 16;
    for (int i = 0; i < sampled; ++i) {
      const auto person = static_cast<PersonId>(keyed_random().at(world.now).with(i).uniform() *
                                                world.people.slots());
      if (!world.people.present(person) || world.is_infected(person)) continue;
      world.tally(tests_tally) +=
          world.value_for(p_.rates[undiagnosed], person) * years * world.people.slots() / sampled;
    }
  }

  void move_on(World& world, PersonId person, std::size_t state) {
    if (state == undiagnosed) {
      ++world.tally(tests_tally);
      diagnose(world, person);
    } else if (state == on_art) {
      stop_art(world, person);
    } else if (!resume_art(world, person)) {
      const bool works = random_for(world, person).chance(world.value_for(p_.suppression, person));
      suppression_.draw(world, p_.suppression, person, works);
      start_art(world, person, works ? 1 : 0);
    }
  }

  CascadeParameters p_;
  std::array<Flow, care_states> flows_;  // out of each state
  Request suppression_;
};

}  // namespace

ModulePlan read_cascade(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("cascade");
  const auto rate = [&](std::string_view key, const char* fallback, std::string_view help) {
    return inputs.varying.read(in,
                               {.key = key, .fallback = fallback, .range = {0, 3650}, .help = help},
                               Dimension::per_time);
  };
  const CascadeParameters cascade{
      {rate("testing_rate", "0 / year", "Rate at which undiagnosed people test for HIV"),
       rate("start_rate", "4 / year", "Rate at which diagnosed people start ART, or start again"),
       rate("dropout_rate", "0 / year", "Rate at which people on ART stop")},
      inputs.varying.read(
          in,
          {.key = "suppression",
           .fallback = 0.95,
           .range = probability,
           .help = "Share of those who start in whom ART works; it does nothing for the others"})};
  return {.name = "cascade",
          .make = [cascade] { return std::make_unique<Cascade>(cascade); },
          .triggers = {cascade.rates[undiagnosed], cascade.rates[on_art]},
          .own_keys = {"cascade"}};
}

}  // namespace epitie
