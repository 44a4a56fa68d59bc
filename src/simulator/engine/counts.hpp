#pragma once

#include <array>
#include <bit>

#include "simulator/engine/flags.hpp"

namespace epitie {

/// How many people have each flag. The world keeps this up to date as events happen.
class Counts {
 public:
  /// People present who have the flag.
  double with(Flag flag) const { return with(flag, false) + with(flag, true); }
  double with(Flag flag, bool male) const { return heads_[flag.index()][male ? 1 : 0]; }
  double infected() const { return with(Flag::infected()); }

 private:
  friend class World;
  void add(Flags flags, bool male, double people) {
    for (unsigned bits = flags.bits(); bits != 0; bits &= bits - 1) {
      heads_[std::countr_zero(bits)][male ? 1 : 0] += people;
    }
  }

  std::array<std::array<double, 2>, Flag::most> heads_{};
};

}  // namespace epitie
