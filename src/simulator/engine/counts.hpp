#pragma once

#include <array>
#include <bit>

#include "simulator/engine/flags.hpp"

namespace epitie {

/// Counts that the world keeps up to date as events happen.
class Counts {
 public:
  /// People present who have the flag.
  double with(Flag flag) const { return with(flag, false) + with(flag, true); }
  double with(Flag flag, bool male) const { return heads_[flag.index()][male ? 1 : 0]; }
  double infected() const { return with(Flag::infected()); }

  // Since the start. Seeded infections do not count.
  double infections() const { return infections(false) + infections(true); }
  double infections(bool male) const { return infections_[male ? 1 : 0]; }
  double aids_deaths() const { return aids_deaths_; }

 private:
  friend class World;
  void add(Flags flags, bool male, double people) {
    for (unsigned bits = flags.bits(); bits != 0; bits &= bits - 1) {
      heads_[std::countr_zero(bits)][male ? 1 : 0] += people;
    }
  }

  std::array<std::array<double, 2>, Flag::most> heads_{};
  std::array<double, 2> infections_{};
  double aids_deaths_ = 0;
};

}  // namespace epitie
