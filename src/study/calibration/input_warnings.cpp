#include "study/calibration/input_warnings.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "io/scenario/changes.hpp"
#include "io/scenario/scenario_edit.hpp"

namespace epitie::study {
namespace {

bool replaces_input(const std::string& key, const Value& value, const std::string& input,
                    double first_year) {
  if (!lies_under(key, input) && !lies_under(input, key)) return false;
  if (!value.is_schedule()) return true;
  const Value* start = value.find("years.1");
  return value.child("before") != nullptr ||
         (start != nullptr && start->number().value_or(missing) <= first_year);
}

}  // namespace

std::vector<std::string> overridden_inputs(const std::vector<Input>& inputs, const Plan& whole,
                                           double first_year) {
  std::vector<std::string> warnings;
  for (const Input& input : inputs) {
    const auto sets = [&](const Value::Entries& settings) {
      return std::any_of(settings.begin(), settings.end(), [&](const auto& entry) {
        return replaces_input(entry.first, entry.second, input.key, first_year);
      });
    };
    const auto level_sets = [&](const Level& level) { return sets(level.settings); };
    std::vector<std::string> places;
    const bool has_rows = whole.settings.rows.file || whole.settings.rows.named;
    for (std::size_t i = 0; i < whole.axes.size(); ++i) {
      const std::vector<Level>& levels = whole.axes[i].levels;
      if (std::none_of(levels.begin(), levels.end(), level_sets)) continue;
      places.emplace_back(has_rows && i == 0 ? "[rows]" : "a sweep");
    }
    if (sets(whole.central_sample(0))) places.emplace_back("[uncertainty]");
    for (const Level& level : whole.alternatives.levels) {
      if (level_sets(level)) places.push_back("alternatives." + cell_text(level.labels.at(0)));
    }
    if (places.empty()) continue;
    warnings.push_back(fmt::format(
        "calibration.inputs.{} is also set by {}, so those runs of calibrated.toml lose the fitted "
        "value; remove it there, or make the change a schedule that starts after the data",
        toml_key(input.key), join(places, " and ")));
  }
  return warnings;
}

std::vector<std::string> displaced_settings(const std::vector<Input>& inputs,
                                            const Value& scenario) {
  std::vector<std::string> warnings;
  for (const Input& input : inputs) {
    for (const char* name : {"sweep", "one_way", "uncertainty.inputs"}) {
      const Value* table = scenario.find(name);
      if (table == nullptr || !table->entries()) continue;
      if (Value(by_full_key(*table)).child(input.key) == nullptr) continue;
      warnings.push_back(
          fmt::format("{0}.{1} has no effect, because calibration.inputs.{1} is fitted, and "
                      "calibrated.toml has "
                      "that one value; remove one of them",
                      name, toml_key(input.key)));
    }
  }
  return warnings;
}

std::string inert_warning(const Input& input, std::string_view finding) {
  return fmt::format(
      "calibration.inputs.{} {}, so its posterior is only its prior; remove it, or add a target "
      "that depends on it",
      toml_key(input.key), finding);
}

}  // namespace epitie::study
