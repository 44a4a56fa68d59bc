#pragma once

#include "simulator/hiv/hiv_course.hpp"
#include "simulator/hiv/natural_history.hpp"

namespace epitie {

struct Cd4Parameters {
  NaturalHistory history;
  ActRisk risk;
  double late_act_cd4 = 0;
  double late_act_factor = 0;
  Duration seeded_since;
  std::array<Rate, 2> cd4_gain;  ///< on ART; women, men
  double suppressed_viral_load = 0;
  Duration to_suppression;
  Duration adherence_period;
};

/// HIV as a CD4 count and a viral load (Jenness 2015). Both are worked out only when asked for.
class Cd4Course : public Copyable<Cd4Course, HivCourse> {
 public:
  explicit Cd4Course(Cd4Parameters parameters) : p_(std::move(parameters)) {}

  struct Markers {
    double cd4 = 0;
    double viral_load = 0;
  };
  Markers markers(PersonId person, double now);

  Interests interests() const override { return {.flags_followed = Flag::infected()}; }
  void infected(World& world, const Infection& infection) override;
  void leaving(World& world, PersonId person, Exit cause) override;
  void changed(World& world, const Change& change) override;
  void on_event(World& world, const Event& event) override;
  double exposure(World& world, PersonId source, PersonId target, double factor) override;
  RiskBound bound(World& world, PersonId source, PersonId target) override;
  RiskBound bound_for(World& world, PersonId source, const Group& targets) override;
  std::string_view stage(World& world, PersonId person) override;
  double time_at_cd4(PersonId person, double cells) const override;
  void start_art(World& world, PersonId person, double adherence) override;
  void stop_art(World& world, PersonId person) override;
  bool suppressed(World& world, PersonId person) override;
  Treatment treatment(World& world, PersonId person) override;

 private:
  struct Case {
    NaturalHistory::Path path;
    std::uint32_t stamp = 0;  // of the one pending event
    // On ART, that is with an adherence above 0:
    std::uint32_t periods = 0;
    double adherence = 0;
    double since = 0;  // the start of the current period, at which `then` held
    Markers then;      // off ART, its viral load is the least that they have
    double gain = 0;
    double speed = 0;  // of viral load
    KeyedRandom doses;
    // Kept after they stop:
    std::optional<double> started_with;
    double changed_at = -infinity;
    double lapse_origin = infinity;  // of the path that caps a partial adherer's viral load
  };
  Case& case_of(PersonId person) { return cases_[places_[person]]; }
  Markers moved(const Case& ill, double years, double untreated_load) const;
  RiskBound bound_at(double now, PersonId source, Traits uninfected, bool ages);
  [[gnu::noinline]] void follow_doses(Case& stored, double now) const;
  void schedule_death(World& world, PersonId person);

  Cd4Parameters p_;
  PerPerson<std::uint32_t> places_;
  std::vector<Case> cases_;
  std::vector<std::uint32_t> vacant_;
  std::uint32_t stamps_ = 0;
};

ModulePlan read_cd4_course(const ModuleInputs& inputs);

}  // namespace epitie
