#pragma once

#include <array>
#include <optional>

#include "simulator/engine/counts.hpp"
#include "simulator/engine/infection.hpp"

namespace epitie {

/// A person's flags, as release 0.1.0 named them. The list is closed: a new state is a `Flag`.
struct Health {
  bool infected : 1 = false;
  bool diagnosed : 1 = false;
  bool on_art : 1 = false;
  bool circumcised : 1 = false;
  bool on_prep : 1 = false;
};

/// The counts and tallies of release 0.1.0. Pairs are women, then men.
struct Totals {
  std::array<double, 2> infected{};
  std::array<double, 2> diagnosed{};
  std::array<double, 2> on_art{};
  double circumcised = 0;
  std::array<double, 2> on_prep{};  ///< oral, then long-acting
  // Since the start:
  std::array<double, 2> infections{};
  double aids_deaths = 0;
  double adult_circumcisions = 0;
  double tests = 0;
};

namespace release_0_1 {

inline const Flag diagnosed("diagnosed", Flag::Kind::of_infection);
inline const Flag on_art("on_art", Flag::Kind::of_infection);
inline const Flag circumcised("circumcised");
inline const Tally oral_prep_users("oral_prep_users");
inline const Tally long_acting_prep_users("long_acting_prep_users");
inline const Tally adult_circumcisions("adult_circumcisions");
inline const Tally tests("tests");

}  // namespace release_0_1

/// The members that `World` had in release 0.1.0, for the modules written then. The built-in
/// modules use none of them.
class ReleasedWorld {
 public:
  Totals totals;

  Health health(PersonId person) const;
  double hiv_factor(PersonId source, PersonId target);
  void diagnose(PersonId person);
  void start_art(PersonId person, double adherence);
  void stop_art(PersonId person);
  void circumcise(PersonId person);
  void set_on_prep(PersonId person, bool on);

 private:
  friend class World;
  ReleasedWorld() = default;

  void refresh_totals(const Counts& counts) {
    for (const bool male : {false, true}) {
      totals.infected[male] = counts.with(Flag::infected(), male);
      totals.diagnosed[male] = counts.with(release_0_1::diagnosed, male);
      totals.on_art[male] = counts.with(release_0_1::on_art, male);
    }
    totals.circumcised = counts.with(release_0_1::circumcised);
  }
  /// Such modules add to these, and to infections and deaths, so `totals` is where they are kept.
  double* released_tally(Tally which) {
    if (which == release_0_1::oral_prep_users) return &totals.on_prep[0];
    if (which == release_0_1::long_acting_prep_users) return &totals.on_prep[1];
    if (which == release_0_1::adult_circumcisions) return &totals.adult_circumcisions;
    return which == release_0_1::tests ? &totals.tests : nullptr;
  }
  /// Their `infect` names no exposure, but follows at once on their `hiv_factor`.
  std::optional<Exposure> released_exposure(PersonId target, double now) const {
    if (weighed_.target != target || weighed_at_ != now) return std::nullopt;
    return weighed_;
  }

  Exposure weighed_;
  double weighed_at_ = 0;
};

}  // namespace epitie
