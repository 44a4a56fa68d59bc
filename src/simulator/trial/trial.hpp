#pragma once

#include <vector>

#include "simulator/engine/request.hpp"
#include "simulator/trial/trial_design.hpp"

namespace epitie {

struct Participant {
  std::uint32_t id = 0;
  bool treated = false;
  double recruited = 0;  ///< years into the run
  double age = 0;
  std::size_t last_visit = 0;  ///< the last attended, counting from 1; 0 if none was
  bool infected = false;       ///< found at that visit
  std::size_t visits_with_drug = 0;
  std::string_view end_reason = "completed";
};

/// Recruits, randomises and follows one trial. With an `inert` intervention it is the community
/// control.
class Trial : public Copyable<Trial> {
 public:
  Trial(const TrialDesign& design, bool inert) : design_(design), inert_(inert) {}

  static bool is_eligible(const TrialDesign& design, const World& world, PersonId person);
  const std::vector<Participant>& participants() const { return participants_; }

  Interests interests() const override { return {.hiv_risk = true}; }
  void start(World& world) override;
  void on_event(World& world, const Event& event) override;
  void infected(World& world, const Infection& infection) override;
  void leaving(World& world, PersonId person, Exit cause) override;
  double hiv_factor(World& world, PersonId source, PersonId target) override;
  void finish(World& world, Run& run) override;

 private:
  struct Dosing {
    KeyedRandom luck;
    double adherence = 1;
    double until = 0;
  };
  PersonId find_recruit(const World& world, std::uint32_t number) const;
  void note_recruit(const World& world, PersonId person, double stays, double planned);
  bool is_dosed(std::size_t index, double time) const;

  TrialDesign design_;
  bool inert_;
  std::vector<Participant> participants_;
  std::vector<Dosing> dosing_;
  PerPerson<std::uint32_t> numbers_;  // of participants, from 1
  std::size_t wanted_ = 0;
  Request coverage_, adherence_, losses_;
};

}  // namespace epitie
