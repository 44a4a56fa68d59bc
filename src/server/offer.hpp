#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"

namespace epitie::server {

inline constexpr double max_replicates = 1000;
inline constexpr double max_people = 200'000;
inline constexpr double max_years = 500;
inline constexpr double max_person_years = 2e9;

/// A key that requests may change: a quantity, a flag or a choice, and so never a file.
struct Control {
  ParameterInfo info;
  std::optional<Value> value;
};

/// A control's new value by its key, as text such as "0.5", "975 days" or "true".
using Changes = std::map<std::string, std::string>;

/// One scenario as the explorer offers it: a single point, without its sweep or other study.
struct Offer {
  /// Throws InputError if the scenario is wrong.
  Offer(std::string offered_as, const Value& whole, const std::vector<Model>& models);

  /// The scenario with the changes made. Throws InputError for a key that is no control, a value of
  /// the wrong kind, or work past the limits.
  Value changed(const Changes& changes) const;
  /// The same network among a few hundred people, run briefly with every tie recorded.
  Value network_sample(const Changes& changes) const;

  std::string name;
  std::string title;
  Model model;
  Value scenario;
  std::vector<Control> controls;
  std::vector<std::string> left_out;  ///< the study's tables, such as "sweep"
};

}  // namespace epitie::server
