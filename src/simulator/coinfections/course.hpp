#pragma once

#include "simulator/coinfections/spec.hpp"

namespace epitie {

/// In steps, changes come this many years before the step's end, so that its counts include them.
inline constexpr double before_step_end = 1e-7;

/// One person's state in one infection.
struct CoinfectionCase {
  double until = infinity;  ///< when the stage ends; for the susceptible, the next infective bite
  std::uint16_t infections = 0;
  std::uint8_t stage = CoinfectionSpec::susceptible;
};

/// How an infection moves through its stages, in continuous time or in steps.
class CoinfectionCourse {
 public:
  /// `step` is 0 for continuous time.
  CoinfectionCourse(const CoinfectionSpec& spec, double step, double start_year);

  /// Puts the case in `stage` from `time`, and draws when that ends.
  void enter(CoinfectionCase& ill, std::uint8_t stage, double time, KeyedRandom& luck) const;
  /// Moves to whatever comes at `ill.until`.
  void advance(CoinfectionCase& ill, KeyedRandom luck) const;

 private:
  double wait_for_bite(std::size_t infections, double from, double budget) const;

  CoinfectionSpec spec_;
  double step_;
  double steps_per_year_;
  double start_year_;
  std::size_t most_infections_;  // after which immunity grows no more
  // Both have a row for each number of infections so far.
  std::vector<double> mean_stays_;    // by stage
  std::vector<double> bite_hazards_;  // by season, and then for the whole year
};

}  // namespace epitie
