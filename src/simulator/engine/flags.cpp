#include "simulator/engine/flags.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace epitie {
namespace {

/// No result depends on the places that names get, so their order of declaration does not matter.
struct DeclaredNames {
  std::mutex mutex;
  std::vector<std::string> flags{"infected"};
  std::vector<std::string> tallies;
  std::atomic<Flags> of_infection{Flag::infected()};
  std::atomic<Flags> set_by_owner{Flag::infected()};
};

DeclaredNames& declared_names() {
  static DeclaredNames names;
  return names;
}

std::size_t place_among(const std::vector<std::string>& names, std::string_view name) {
  return static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
}

}  // namespace

Flag::Flag(std::string_view name, Kind kind, Setter setter) {
  DeclaredNames& declared = declared_names();
  const std::lock_guard lock(declared.mutex);
  index_ = place_among(declared.flags, name);
  if (index_ == most) {
    throw std::length_error(
        fmt::format("the flag \"{}\" is one too many: a program can have {}", name, most));
  }
  const Flags of_infection = declared.of_infection;
  if (index_ == declared.flags.size()) {
    declared.flags.emplace_back(name);
    if (kind == Kind::of_infection) declared.of_infection = of_infection.with(*this);
  } else if (of_infection.has(*this) != (kind == Kind::of_infection)) {
    throw std::logic_error(fmt::format("the flag \"{}\" is declared with both kinds", name));
  }
  if (setter == Setter::owner) declared.set_by_owner = Flags(declared.set_by_owner).with(*this);
}

Flags Flags::of_infection() { return declared_names().of_infection; }
Flags Flags::set_by_owner() { return declared_names().set_by_owner; }

Tally::Tally(std::string_view name) {
  DeclaredNames& declared = declared_names();
  const std::lock_guard lock(declared.mutex);
  index_ = place_among(declared.tallies, name);
  if (index_ == declared.tallies.size()) declared.tallies.emplace_back(name);
}

}  // namespace epitie
