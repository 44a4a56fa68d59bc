#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Refuses a population that cannot fit in this machine's memory, with the estimate.
void require_memory(const ParameterReader& in, const Plan& plan);

/// The most people that a run may grow to.
std::size_t largest_population(const Plan& plan);

/// Holds a run back until those already running leave room for it, and for its growth.
class MemoryTurn {
 public:
  explicit MemoryTurn(const Plan& plan, std::size_t copies = 1);
  ~MemoryTurn();
  MemoryTurn(const MemoryTurn&) = delete;
  MemoryTurn& operator=(const MemoryTurn&) = delete;

 private:
  double bytes_;
};

}  // namespace epitie
