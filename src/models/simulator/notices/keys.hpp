#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "simulator/engine/run/plan.hpp"
#include "simulator/trial/trial_design.hpp"

namespace epitie {

/// A scenario that has been read, by its full keys.
struct ReadKeys {
  const ParameterReader& in;
  const Plan& plan;

  double end_year() const { return plan.start_year + plan.horizon; }
  bool has(std::string_view key) const { return in.has(key); }
  bool is(std::string_view key, const Value& value) const;
  /// A plain number, duration or rate, if the scenario sets it.
  std::optional<double> amount(std::string_view key) const;
  /// The lowest and highest that a varying key is during the run, among these people. Both are 0
  /// if the key was not read.
  Range span(std::string_view key, const Group& among = {}) const;
  bool ever(std::string_view key, const Group& among = {}) const {
    return span(key, among).high > 0;
  }

  /// If `idle`, says that these keys of `table` have no effect, because of `reason`.
  void ignore_if(bool idle, std::string_view table, std::initializer_list<std::string_view> keys,
                 std::string_view reason) const;
  /// Reports each value under `table` that is for a group with none of `reached` in it.
  void ignore_outside(std::string_view table, const Group& reached, std::string_view reason) const;
  /// Reports one statement, or else the nearest key around it that the scenario has.
  void ignore_statement(const Varying::Statement& statement, std::string_view reason) const;
};

void note_schedules_and_groups(const ReadKeys& keys);
void note_people_and_ties(const ReadKeys& keys);
void note_hiv_keys(const ReadKeys& keys);
void note_programme_keys(const ReadKeys& keys, const std::optional<TrialDesign>& trial);

}  // namespace epitie
