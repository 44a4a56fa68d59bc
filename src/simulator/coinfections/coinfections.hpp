#pragma once

#include "simulator/coinfections/course.hpp"

namespace epitie {

/// Who has which co-infection, and in which stage. Infections over ties change stage by events.
/// Nobody else's risk depends on one from bites, so it is brought up to date only when asked for,
/// with draws that do not depend on when that is.
class Coinfections : public Copyable<Coinfections> {
 public:
  /// The infections over ties that a person has, and those that they can pass on.
  struct Carried {
    InfectionSet infected = 0;
    InfectionSet infectious = 0;
  };

  Coinfections(const CoinfectionSpecs& specs, double start_year);

  const CoinfectionSpecs& specs() const { return shared_->specs; }
  Carried carried(PersonId person) const { return carried_[person]; }
  /// Of an infection over ties, from an infected person.
  double risk_from(std::size_t infection, PersonId source) const {
    return risks_[infection][risk_places_[source][infection]];
  }
  std::uint8_t stage(const World& world, std::size_t infection, PersonId person);
  /// Whether they take a suppressive therapy, or would if infected.
  bool is_on_therapy(const World& world, std::size_t infection, PersonId person) const;
  /// Whether the infection acts on HIV now. `in_any_stage` overrides the stages' own activity.
  /// HIV makes episodes more frequent; `has_hiv` asks as if the person had it, or had not.
  bool is_active(const World& world, std::size_t infection, PersonId person, bool in_any_stage,
                 std::optional<bool> has_hiv = {});

  /// Infects a susceptible person: at once, or in steps at the end of this one.
  void acquire(World& world, std::size_t infection, PersonId person);
  void cure(World& world, std::size_t infection, PersonId person);

  void start(World& world) override;
  void entered(World& world, PersonId person) override;
  void begin_step(World& world, double years) override;
  void on_event(World& world, const Event& event) override;

 private:
  struct Shared {
    CoinfectionSpecs specs;
    std::vector<CoinfectionCourse> courses;
    std::vector<std::uint64_t> keys;  // by name, so that other infections leave the draws alone
  };
  struct Pending {
    PersonId person = nobody;
    std::uint32_t serial = 0;
    std::uint8_t infection = 0;
  };
  struct Due {
    PersonId person = nobody;
    std::uint32_t infection = 0;
  };

  KeyedRandom luck_of(const World& world, std::size_t infection, PersonId person) const;
  void admit(World& world, PersonId person, VaryingId CoinfectionSpec::*prevalence);
  void put(World& world, std::size_t infection, PersonId person, std::uint8_t stage);
  void announce(World& world, std::size_t infection, PersonId person);
  void end_stage(World& world, std::size_t infection, PersonId person);
  std::uint64_t step_of(double time) const;
  void end_due_stages(World& world);
  void apply_pending(World& world);

  std::shared_ptr<const Shared> shared_;
  std::vector<std::vector<CoinfectionCase>> cases_;  // by infection, then person
  std::vector<Carried> carried_;
  // Spreading reads only `carried_` and these two, which are small enough to stay in the cache.
  std::vector<std::array<std::uint8_t, max_coinfections>>
      risk_places_;  // twice the stage, plus sex
  std::vector<std::array<double, 2 * (max_coinfection_stages + 1)>> risks_;
  // In steps: new infections, and a ring of the stages that end with each step.
  std::vector<Pending> pending_;
  std::vector<std::vector<Due>> due_;
  std::uint64_t step_ = 0;
  std::vector<std::optional<std::size_t>> spreaders_;  // by infection: its Contagion's slot

  friend class CoinfectionContagion;
};

}  // namespace epitie
