#include <algorithm>

#include "core/parameters/layers.hpp"
#include "core/text.hpp"
#include "io/scenario/changes.hpp"
#include "study/design/checks/compared_years.hpp"
#include "study/design/checks/overrides.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {
namespace {

/// What the rows, sweeps and samples set in one scenario.
Value::Entries varied_in(const Plan& plan, std::size_t scenario, const Value::Entries& drawn) {
  Value::Entries varied;
  const std::vector<std::size_t> chosen = plan.levels(scenario);
  for (std::size_t i = 0; i < plan.axes.size(); ++i) {
    const Value::Entries& settings = plan.axes[i].levels[chosen[i]].settings;
    varied.insert(varied.end(), settings.begin(), settings.end());
  }
  varied.insert(varied.end(), drawn.begin(), drawn.end());
  return varied;
}

/// The value that takes the place of a key's, if one of these changes erases it.
const Value* replacement_in(const Value::Entries& changes, const std::string& key) {
  const auto found =
      std::ranges::find_if(changes, [&](const auto& change) { return erases(change, key); });
  return found == changes.end() ? nullptr : &found->second;
}

}  // namespace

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
  for (const Axis& axis : axes) {
    names.insert(names.end(), axis.columns.begin(), axis.columns.end());
    if (overridden.contains(names.back())) names.push_back("swept." + names.back());
  }
  names.insert(names.end(), alternatives.columns.begin(), alternatives.columns.end());
  return names;
}

std::vector<Cell> Plan::labels(std::size_t scenario, std::size_t alternative) const {
  std::vector<Cell> cells;
  const auto add = [&](const Level& level) {
    cells.insert(cells.end(), level.labels.begin(), level.labels.end());
  };
  const std::vector<std::size_t> chosen = levels(scenario);
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const Level& level = axes[i].levels[chosen[i]];
    if (const std::string& key = axes[i].columns.back(); overridden.contains(key)) {
      const Value::Entries own = changes(scenario, central_sample(scenario), alternative);
      const Value* used = replacement_in(own, key);
      cells.push_back(used != nullptr ? to_cell(*used) : level.labels.back());
    }
    add(level);
  }
  add(alternatives.levels[alternative]);
  return cells;
}

std::string Plan::describe(std::size_t scenario, std::size_t alternative) const {
  std::vector<std::string> parts;
  const auto add = [&](const Axis& axis, std::size_t level) {
    for (std::size_t i = 0; i < axis.columns.size(); ++i) {
      const std::string text = cell_text(axis.levels[level].labels[i]);
      if (!text.empty()) parts.push_back(axis.columns[i] + " = " + text);
    }
  };
  const std::vector<std::size_t> chosen = levels(scenario);
  for (std::size_t i = 0; i < axes.size(); ++i) add(axes[i], chosen[i]);
  if (alternative > 0) add(alternatives, alternative);
  return join(parts);
}

Value::Entries Plan::sampled(std::size_t scenario, std::size_t sample) const {
  return sampler.at(axes.empty() ? 0 : scenario / (scenarios / axes[0].levels.size()), sample);
}

Value::Entries Plan::used_sample(std::size_t scenario, std::size_t sample,
                                 std::size_t alternative) const {
  Value::Entries drawn = sampled(scenario, sample);
  const Value::Entries own = changes(scenario, drawn, alternative);
  for (auto& [key, value] : drawn) {
    if (const Value* used = replacement_in(own, key)) value = *used;
  }
  return drawn;
}

Value::Entries Plan::central_sample(std::size_t scenario) const {
  return sampler.centre(axes.empty() ? 0 : levels(scenario)[0]);
}

Value::Entries Plan::changes(std::size_t scenario, const Value::Entries& drawn,
                             std::size_t alternative) const {
  if (alternative == 0) return {};
  const Level& level = alternatives.levels[alternative];
  Value::Entries edits;
  for (const auto& [key, value] : single_changes(varied_in(*this, scenario, drawn))) {
    const auto own = as_key_of_alternative(key);
    if (own && own->first == cell_text(level.labels.front()))
      edits.emplace_back(own->second, value);
  }
  Value::Entries found = level.settings;
  std::erase_if(found, [&](const auto& change) {
    return std::ranges::any_of(edits, [&](const auto& edit) {
      // A schedule still starts from a plain value that the alternative sets.
      const bool lies_over = edit.second.is_schedule() && !change.second.is_schedule();
      return lies_under(change.first, edit.first) && !lies_over;
    });
  });
  found.insert(found.end(), edits.begin(), edits.end());
  return found;
}

Value Plan::values(std::size_t scenario, const Value::Entries& drawn,
                   std::size_t alternative) const {
  Value result = base;
  Value::Entries varied = single_changes(varied_in(*this, scenario, drawn));
  std::erase_if(varied, [](const auto& change) { return as_key_of_alternative(change.first); });
  lay_changes(result, varied, study_layer);
  if (alternative > 0)
    lay_changes(result, changes(scenario, drawn, alternative), alternative_layer);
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
    std::ranges::copy(reader.noted_columns(), std::back_inserter(point.columns_read));
    point.names.push_back(i == 0 ? "" : cell_text(alternatives.levels[i].labels.front()));
    if (keys.child("seed") != nullptr) point.seed = read_seed(reader);
  }
  std::vector<const Setup*> arms;
  arms.reserve(point.setups.size());
  for (const std::unique_ptr<Setup>& setup : point.setups) arms.push_back(setup.get());
  for (std::size_t i = 0; i < arms.size(); ++i) {
    for (std::string& warning : point.setups[i]->agree_with(arms)) {
      point.notices[i].push_back({.message = std::move(warning)});
    }
  }
  arrange_comparisons(*this, point);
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
