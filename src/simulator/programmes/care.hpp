#pragma once

#include "simulator/engine/world.hpp"

namespace epitie {

// The states of an infected person's care, whichever programme provides it.

inline const Flag diagnosed_flag("diagnosed", Flag::Kind::of_infection);
inline const Flag on_art_flag("on_art", Flag::Kind::of_infection, Flag::Setter::owner);
/// HIV tests since the start, whatever their result.
inline const Tally tests_tally("tests");

/// Does nothing to someone who is not infected.
void diagnose(World& world, PersonId person);
/// Also diagnoses them, and throws if they are not infected. `adherence` is the chance of taking
/// the drugs in any one period.
void start_art(World& world, PersonId person, double adherence);
/// Starts someone who has had ART before as they were then, so that stopping gives nobody a second
/// chance of adhering. For anyone else it does nothing, and gives false.
bool resume_art(World& world, PersonId person);
/// Does nothing to someone who is not on ART.
void stop_art(World& world, PersonId person);

}  // namespace epitie
