#pragma once

#include <optional>
#include <stdexcept>

#include "simulator/engine/world.hpp"

namespace epitie {

/// How one module reaches another. It keeps the slot, not the address, so a world can be copied.
template <typename Kind>
class Peer {
 public:
  /// The first module of this kind, which must be installed.
  Kind& in(const World& world) {
    if (!slot_) slot_ = find(world);
    return static_cast<Kind&>(*world.module(*slot_));
  }

 private:
  static std::size_t find(const World& world) {
    for (std::size_t slot = 0; slot < world.slots(); ++slot) {
      if (dynamic_cast<Kind*>(world.module(slot)) != nullptr) return slot;
    }
    throw std::logic_error("a module needs another that is not installed");
  }

  std::optional<std::size_t> slot_;
};

}  // namespace epitie
