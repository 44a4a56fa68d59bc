#include "core/text.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {

std::vector<std::size_t> Plan::levels(std::size_t scenario) const {
  std::vector<std::size_t> found(axes.size());
  for (std::size_t i = axes.size(); i-- > 0;) {
    found[i] = scenario % axes[i].levels.size();
    scenario /= axes[i].levels.size();
  }
  return found;
}

std::size_t Plan::scenario_at(const std::vector<std::size_t>& levels) const {
  std::size_t scenario = 0;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    scenario = scenario * axes[i].levels.size() + levels[i];
  }
  return scenario;
}

std::vector<std::string> Plan::columns() const {
  std::vector<std::string> names;
  for (const Axis& axis : axes) names.insert(names.end(), axis.columns.begin(), axis.columns.end());
  names.insert(names.end(), alternatives.columns.begin(), alternatives.columns.end());
  return names;
}

std::vector<Cell> Plan::labels(std::size_t scenario, std::size_t alternative) const {
  std::vector<Cell> cells;
  const auto add = [&](const Level& level) {
    cells.insert(cells.end(), level.labels.begin(), level.labels.end());
  };
  const std::vector<std::size_t> chosen = levels(scenario);
  for (std::size_t i = 0; i < axes.size(); ++i) add(axes[i].levels[chosen[i]]);
  add(alternatives.levels[alternative]);
  return cells;
}

std::string Plan::describe(std::size_t scenario, std::size_t alternative) const {
  std::vector<std::string> parts = columns();
  const std::vector<Cell> cells = labels(scenario, alternative);
  for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += " = " + cell_text(cells[i]);
  if (alternative == 0 && !alternatives.columns.empty()) parts.pop_back();
  std::erase_if(parts, [](const std::string& part) { return part.ends_with(" = "); });
  return join(parts);
}

Value::Entries Plan::sampled(std::size_t scenario, std::size_t sample) const {
  return sampler.at(axes.empty() ? 0 : scenario / (scenarios / axes[0].levels.size()), sample);
}

Value::Entries Plan::central_sample(std::size_t scenario) const {
  return sampler.centre(axes.empty() ? 0 : levels(scenario)[0]);
}

Value Plan::values(std::size_t scenario, const Value::Entries& drawn,
                   std::size_t alternative) const {
  Value result = base;
  const auto apply = [&](const Value::Entries& changes) {
    for (const auto& [key, value] : changes) result.set(key, value);
  };
  const std::vector<std::size_t> chosen = levels(scenario);
  for (std::size_t i = 0; i < axes.size(); ++i) apply(axes[i].levels[chosen[i]].settings);
  apply(drawn);
  apply(alternatives.levels[alternative].settings);
  return result;
}

std::unique_ptr<Setup> Plan::read(const ParameterReader& reader) const {
  if (reader.has("seed")) read_seed(reader);
  std::unique_ptr<Setup> setup = model.read(reader);
  reader.finish();
  return setup;
}

Point Plan::point(std::size_t scenario, const Value::Entries& drawn) const {
  Point point{.seed = settings.seed};
  for (std::size_t i = 0; i < alternatives.levels.size(); ++i) {
    const Value keys = values(scenario, drawn, i);
    const ParameterReader reader(keys, false, table_reader);
    point.setups.push_back(read(reader));
    point.notices.push_back(reader.notices());
    if (keys.child("seed") != nullptr) point.seed = read_seed(reader);
  }
  std::vector<const Setup*> arms;
  arms.reserve(point.setups.size());
  for (const std::unique_ptr<Setup>& setup : point.setups) arms.push_back(setup.get());
  for (const std::unique_ptr<Setup>& setup : point.setups) setup->agree_with(arms);
  return point;
}

Point Plan::typical_point(std::size_t scenario) const {
  try {
    return point(scenario, central_sample(scenario));
  } catch (const InputError&) {
    return point(scenario, sampled(scenario, 0));
  }
}

}  // namespace epitie::study
