#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// Some of a scenario's co-infections, a bit each.
using InfectionSet = std::uint8_t;
inline constexpr std::size_t max_coinfections = 8;
inline constexpr std::size_t max_coinfection_stages = 31;
constexpr InfectionSet only(std::size_t index) { return static_cast<InfectionSet>(1U << index); }

struct CoinfectionStage {
  /// When the stage acts on HIV.
  enum class Activity { always, in_episodes, never };
  struct Branch {
    std::uint8_t stage = 0;
    double share = 1;
  };

  std::string name;
  double duration = infinity;
  bool fixed = false;  ///< otherwise exponential
  std::vector<Branch> next;
  std::array<double, 2> risk{};  ///< per act; from a woman, then from a man
  Activity activity = Activity::never;
};

/// Partial immunity after j infections is a factor of 1 / (1 + j ^ power / scale), down to `least`.
struct ImmunityCurve {
  double scale = infinity;
  double power = 2;
  double least = 0;
};

/// An infection other than HIV, as a scenario declares it.
struct CoinfectionSpec {
  static constexpr std::uint8_t susceptible = 0;

  std::string name;
  bool from_bites = false;  ///< otherwise over ties
  std::vector<CoinfectionStage> stages{{.name = "susceptible"}};
  std::uint8_t first_stage = 1;
  std::uint8_t initial_stage = 1;
  VaryingId initial_prevalence{};
  VaryingId entry_prevalence{};
  VaryingId cure_rate{};
  VaryingId suppression{};

  double episode_duration = 1;
  std::array<double, 2> episode_share{};  ///< of the time; without HIV, then with it

  std::vector<double> inoculations;  ///< per year, in equal seasons from January
  ImmunityCurve susceptibility;
  ImmunityCurve recovery;

  /// The stage of this name, which `key` gave.
  std::uint8_t stage_named(const ParameterReader& in, std::string_view key,
                           std::string_view stage) const;
};

/// All of a scenario's co-infections.
struct CoinfectionSpecs {
  std::vector<CoinfectionSpec> all;  ///< by name
  double step = 0;                   ///< they change only between steps of this length, if above 0
  bool condoms_per_step = false;

  /// The place of the infection that names the table `in`. An unknown one is refused.
  std::size_t index_of(const ParameterReader& in, const std::string& name) const;
};

/// Reads `[coinfections]`.
CoinfectionSpecs read_coinfections(const ModuleInputs& inputs, Duration step);

}  // namespace epitie
