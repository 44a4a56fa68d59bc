#include "simulator/programmes/cascade.hpp"

#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/programmes/care.hpp"

namespace epitie {
namespace {

enum CareState : std::size_t { undiagnosed, waiting, on_art, care_states };

struct CascadeParameters {
  std::array<VaryingId, care_states> rates{};  // of leaving each state
  VaryingId suppression{};
};

/// One clock runs for all three flows, at each state's highest rate, and is thinned by person.
class Cascade : public Copyable<Cascade> {
 public:
  explicit Cascade(const CascadeParameters& parameters) : p_(parameters) {}

  void start(World& world) override {
    infected_ = Roster({.parts = {{}}}, {}, care_states);
    world.people.for_each([&](PersonId person) {
      if (world.is_infected(person))
        infected_.add(world, *this, person, state_of(world.flags(person)));
    });
    restart_clock(world);
  }
  void infected(World& world, const Infection& infection) override {
    infected_.add(world, *this, infection.target, undiagnosed);
    restart_clock(world);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (!infected_.has(person)) return;
    infected_.remove(person);
    restart_clock(world);
  }
  void health_changed(World& world, PersonId person) override {
    if (world.is_infected(person)) {
      infected_.set_state(person, state_of(world.flags(person)));
    } else {
      infected_.remove(person);
    }
    restart_clock(world);
  }
  void values_changed(World& world) override { restart_clock(world); }
  void reseeded(World& world) override { restart_clock(world); }

  /// Uninfected people test too. Their tests change nothing but costs, so they are estimated from
  /// a few people each step.
  void begin_step(World& world, double years) override {
    constexpr int sampled = 16;
    for (int i = 0; i < sampled; ++i) {
      const auto person = static_cast<PersonId>(keyed_random().at(world.now).with(i).uniform() *
                                                world.people.slots());
      if (!world.people.present(person) || world.is_infected(person)) continue;
      world.tally(tests_tally) +=
          world.value_for(p_.rates[undiagnosed], person) * years * world.people.slots() / sampled;
    }
  }

  void on_event(World& world, const Event& event) override {
    if (event.stamp != stamp_) return;
    double left = random().uniform() * total_rate(world);
    std::size_t state = undiagnosed;
    while (state < on_art && (left -= flow(world, state)) >= 0) ++state;
    if (flow(world, state) > 0) {
      const PersonId person = infected_.draw(0, state, random());
      const VaryingId rate = p_.rates[state];
      if (random().chance(world.value_for(rate, person) / world.values[rate].highest())) {
        move_on(world, person, state);
        return;
      }
    }
    restart_clock(world);
  }

 private:
  static CareState state_of(Flags flags) {
    return flags.has(on_art_flag) ? on_art : flags.has(diagnosed_flag) ? waiting : undiagnosed;
  }
  double flow(const World& world, std::size_t state) const {
    return infected_.count(0, state) * world.values[p_.rates[state]].highest();
  }
  double total_rate(const World& world) const {
    return flow(world, undiagnosed) + flow(world, waiting) + flow(world, on_art);
  }
  void restart_clock(World& world) {
    schedule(world, world.now + random().exponential() / total_rate(world), 0, 0, ++stamp_);
  }

  void move_on(World& world, PersonId person, std::size_t state) {
    if (state == undiagnosed) {
      ++world.tally(tests_tally);
      diagnose(world, person);
    } else if (state == waiting) {
      start_art(world, person, random().chance(world.value_for(p_.suppression, person)) ? 1 : 0);
    } else {
      stop_art(world, person);
    }
  }

  CascadeParameters p_;
  Roster infected_;
  std::uint32_t stamp_ = 0;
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
