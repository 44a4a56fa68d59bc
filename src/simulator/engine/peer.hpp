#pragma once

#include <stdexcept>

#include "simulator/engine/world.hpp"

namespace epitie {

/// How one module reaches another. It keeps the slot, not the address, so a world can be copied.
template <typename Kind>
class Peer {
 public:
  /// The first module of this kind, which must be installed.
  Kind& in(const World& world) {
    if (slot_ == unknown) find(world);
    return static_cast<Kind&>(*world.module(slot_));
  }

 private:
  static constexpr std::size_t unknown = 1024;

  void find(const World& world) {
    for (slot_ = 0; slot_ < unknown; ++slot_) {
      if (dynamic_cast<Kind*>(world.module(slot_)) != nullptr) return;
    }
    throw std::logic_error("a module needs another that is not installed");
  }

  std::size_t slot_ = unknown;
};

}  // namespace epitie
