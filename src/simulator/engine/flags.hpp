#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace epitie {

/// A yes-or-no state of a person that several modules need to know, such as being vaccinated. Its
/// module declares it, as a constant; the engine keeps it and counts it, and never knows its name.
class Flag {
 public:
  using Bits = std::uint16_t;
  static constexpr std::size_t most = 8 * sizeof(Bits);

  /// Recovery clears a flag `of_infection`, and setting one calls `Module::health_changed`.
  enum class Kind { of_person, of_infection };

  /// `owner` is for a flag that says something has been done, which setting it would not do.
  enum class Setter { anyone, owner };

  /// The same name gives the same flag, so a module from outside can use a built-in one.
  explicit Flag(std::string_view name, Kind kind = Kind::of_person, Setter setter = Setter::anyone);
  /// The engine's own flag, which only `World::infect` and `World::recover` change.
  static constexpr Flag infected() { return {}; }

  constexpr std::size_t index() const { return index_; }

 private:
  constexpr Flag() = default;
  std::size_t index_ = 0;
};

/// A set of flags.
class Flags {
 public:
  constexpr Flags() = default;
  constexpr Flags(Flag flag) : bits_(static_cast<Flag::Bits>(1U << flag.index())) {}
  static constexpr Flags all() { return Flags(~0); }
  /// All those of the kind `of_infection`.
  static Flags of_infection();
  static Flags set_by_owner();

  /// Whether it holds any of them.
  constexpr bool has(Flags some) const { return (bits_ & some.bits_) != 0; }
  constexpr Flags with(Flags more) const { return Flags(bits_ | more.bits_); }
  constexpr Flags without(Flags some) const { return Flags(bits_ & ~some.bits_); }
  constexpr Flag::Bits bits() const { return bits_; }
  bool operator==(const Flags&) const = default;

 private:
  constexpr explicit Flags(int bits) : bits_(static_cast<Flag::Bits>(bits)) {}
  Flag::Bits bits_ = 0;
};

constexpr Flags operator|(Flags one, Flags other) { return one.with(other); }

/// A number that some modules add to and others read, such as the doses given so far.
class Tally {
 public:
  /// The same name gives the same tally.
  explicit Tally(std::string_view name);

  std::size_t index() const { return index_; }
  bool operator==(const Tally&) const = default;

 private:
  std::size_t index_;
};

}  // namespace epitie
