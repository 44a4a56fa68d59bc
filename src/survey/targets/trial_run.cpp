#include "survey/targets/trial_run.hpp"

#include <algorithm>

#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"

namespace epitie::survey {

TrialRun try_scenario(const std::string& text, bool simulate) {
  Value scenario = parse_scenario(text, {"scenario.toml", "."});
  for (const char* key : {"model", "seed", "replicates"}) scenario.take(key);
  const std::vector<Model> models = all_models();
  const auto model = std::find_if(models.begin(), models.end(),
                                  [](const Model& each) { return each.name == "network"; });
  try {
    const ParameterReader reader(scenario, false);
    const std::unique_ptr<Setup> setup = model->read(reader);
    reader.finish();
    Cache cache;
    setup->prepare({.cache = &cache});
    if (!simulate) return {};
    const std::vector<Run> runs{setup->run({.cache = &cache}, 1)};
    const Table network = setup->conclude(runs).tables.at("network");
    const std::vector<std::string>& names = network.column("statistic").texts;
    const auto row = std::find(names.begin(), names.end(), "duration") - names.begin();
    return {.duration_days = network.numbers("mean").at(row)};
  } catch (const InputError& error) {
    return {error.what()};
  } catch (const RunError& error) {
    return {error.what()};
  }
}

}  // namespace epitie::survey
