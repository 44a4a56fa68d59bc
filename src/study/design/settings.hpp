#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "study/design/refusals.hpp"

namespace epitie::study {

inline constexpr int scenario_format = 1;
inline constexpr double max_scenarios = 1e6;
inline constexpr double max_runs = 2e7;

/// The keys that belong to the study, whatever the model. Tables are taken apart elsewhere.
struct Settings {
  std::string title;
  std::string version;
  std::uint64_t seed = 1;
  std::optional<std::int64_t> replicates;
  std::optional<Value> sweep, one_way, reference, alternatives;

  struct Rows {
    std::optional<std::string> file;
    std::optional<Value> labels, ignore, named;
  } rows;

  struct Uncertainty {
    std::size_t samples = 0;
    std::string method;
    std::optional<Value> inputs;
    std::optional<std::string> draws;
  } uncertainty;

  struct Calibration {
    std::optional<Value> inputs, targets;
    std::optional<std::int64_t> runs;
    std::size_t samples = 0;
  } calibration;

  struct Impact {
    std::optional<double> from_year;
    std::optional<std::int64_t> to_year;  ///< included
    std::vector<double> thresholds;       ///< rising

    double end() const { return to_year ? static_cast<double>(*to_year) + 1 : infinity; }
  } impact;
};

/// The names at the top of a scenario that `read_settings` reads.
const std::vector<std::string>& study_keys();
Settings read_settings(const ParameterReader& in);
std::uint64_t read_seed(const ParameterReader& in);
/// The model that the scenario's key `model` names.
const Model& find_model(const Value& scenario, const std::vector<Model>& models);

}  // namespace epitie::study
