#pragma once

#include <array>
#include <optional>
#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// What people who have just left hand on to those of their sex who replace them.
template <typename T>
class Bequests {
 public:
  void leave(bool male, T value) { waiting_[male ? 1 : 0].push_back(std::move(value)); }
  std::optional<T> take(bool male) {
    std::vector<T>& queue = waiting_[male ? 1 : 0];
    if (queue.empty()) return std::nullopt;
    std::optional<T> value = std::move(queue.back());
    queue.pop_back();
    return value;
  }

 private:
  std::array<std::vector<T>, 2> waiting_;
};

/// Which of a leaver's traits, besides sex, their replacement has.
struct Inheritance {
  bool attributes = false;
  bool circumcision = false;
  bool allowance = false;
};

Inheritance read_inheritance(const ModuleInputs& inputs);

}  // namespace epitie
