#include "study/design/plan.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "core/version.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/tables/table_reader.hpp"
#include "study/design/checks/overrides.hpp"
#include "study/design/table_cache.hpp"

namespace epitie::study {
namespace {

void check_size(double scenarios, double samples, double replicates, double alternatives) {
  const double runs = scenarios * samples * replicates * alternatives;
  if (scenarios <= max_scenarios && runs <= max_runs) return;
  throw InputError(
      "the study is too large: {:.0f} scenarios x {:.0f} samples x {:.0f} replicates{} = {:.0f} "
      "runs. The limits are {:.0f} scenarios and {:.0f} runs; use a coarser sweep, fewer "
      "replicates, or [uncertainty] to sample many keys at once",
      scenarios, samples, replicates,
      alternatives > 1 ? fmt::format(" x {:.0f} alternatives", alternatives) : "", runs,
      max_scenarios, max_runs);
}

Axis read_alternatives(const std::optional<Value>& named) {
  Axis axis = named ? named_axis("alternatives", *named, "alternative") : Axis{};
  if (axis.levels.empty()) return {.levels = {Level{}}};
  if (const Value* clash = named->child("baseline")) {
    refuse("alternatives.baseline", *clash,
           "needs another name: the baseline is the scenario itself");
  }
  axis.levels.insert(axis.levels.begin(), Level{.labels = {"baseline"}});
  return axis;
}

bool is_level(const Cell& label, const Value& wanted) {
  const std::optional<Quantity> a = parse_quantity(cell_text(label));
  const std::optional<Quantity> b = wanted.quantity();
  if (!a || !b) return label == to_cell(wanted);
  return a->dimension == b->dimension &&
         std::abs(a->standard() - b->standard()) <= 1e-11 * std::abs(b->standard());
}

/// Sets the reference level of the axis that has this column. False if there is no such level.
bool choose_reference(Plan& plan, const std::string& column, const Value& wanted) {
  for (std::size_t i = 0; i < plan.axes.size(); ++i) {
    const Axis& axis = plan.axes[i];
    const auto place = std::find(axis.columns.begin(), axis.columns.end(), column);
    for (std::size_t level = 0; place != axis.columns.end() && level < axis.levels.size();
         ++level) {
      if (!is_level(axis.levels[level].labels[place - axis.columns.begin()], wanted)) continue;
      if (plan.reference[i]) refuse("reference." + column, wanted, "is a second label; give one");
      plan.reference[i] = level;
      return true;
    }
  }
  return false;
}

void read_reference(Plan& plan) {
  const Value::Entries wanted = by_full_key(plan.settings.reference.value_or(Value()));
  plan.reference.assign(plan.axes.size(),
                        wanted.empty() ? std::optional<std::size_t>(0) : std::nullopt);
  for (const auto& [column, value] : wanted) {
    if (choose_reference(plan, column, value)) continue;
    const Value swept = by_full_key(plan.settings.sweep.value_or(Value()));
    const Value* levels = swept.child(column);
    // A sweep that was narrowed or removed by a later file leaves its reference behind.
    if (plan.axes.empty() || (levels != nullptr && levels->source != value.source)) {
      plan.warnings.push_back(fmt::format("no rate ratios: the reference {} = {} is not swept",
                                          column, value.to_toml()));
      plan.reference.clear();
      return;
    }
    refuse("reference." + toml_key(column), value,
           "should be one of the levels that are run of: " + join_some(plan.columns()));
  }
}

}  // namespace

std::vector<ParameterInfo> model_parameters(const Model& model) {
  const ParameterReader reader = ParameterReader::catalogue();
  model.read(reader);
  return reader.table();
}

Plan::Plan(const Value& scenario, Model chosen, TableReader tables)
    : model(std::move(chosen)),
      table_reader(with_large_tables_kept(std::move(tables))),
      base(scenario) {
  Value own;
  for (const std::string& key : study_keys()) {
    if (std::optional<Value> value = base.take(key)) own.put(key, *value);
  }
  const ParameterReader reader(own, false, {});
  settings = read_settings(reader);
  reader.finish();
  if (!settings.version.empty() && settings.version != version()) {
    warnings.push_back(
        fmt::format("the scenario was written by epitie {}; results of {} may differ",
                    settings.version, version()));
  }

  std::optional<Table> table;
  const Settings::Rows& rows = settings.rows;
  const std::optional<Value>& inputs = settings.uncertainty.inputs;
  const bool has_table = rows.file || settings.uncertainty.draws;
  const std::vector<ParameterInfo> parameters =
      inputs || has_table ? model_parameters(model) : std::vector<ParameterInfo>{};
  const KeyNames names = has_table ? KeyNames(parameters, base) : KeyNames();
  if (rows.file) {
    table = read_key_table(table_reader, *rows.file, column_names("rows.labels", rows.labels),
                           warnings);
    axes.push_back(explain_refusal(warnings, [&] {
      return table_axis(*table, rows, input_columns(inputs.value_or(Value())), names);
    }));
    columns_read.push_back(axes[0].reading);
  } else if (rows.named) {
    axes.push_back(named_axis("rows.named", *rows.named, "row"));
    if (axes[0].levels.empty()) refuse("rows.named", *rows.named, "should have at least one row");
  }
  const bool has_rows = !axes.empty();
  alternatives = read_alternatives(settings.alternatives);
  sampler = Sampler(settings, parameters, table ? &*table : nullptr, warnings, table_reader, names);
  columns_read.push_back(sampler.reading());
  std::erase(columns_read, "");
  if (!sampler.active() && own.find("uncertainty.method") != nullptr) {
    warnings.emplace_back("uncertainty.method has no effect, because there is nothing to draw");
  }
  if (own.find("uncertainty.samples") != nullptr && !inputs && !settings.uncertainty.draws) {
    refuse("uncertainty", *own.child("uncertainty"), "has nothing to draw; give inputs or draws");
  }
  replicates = settings.replicates.value_or(model.deterministic || sampler.active() ? 1 : 100);
  if (model.deterministic && replicates > 1) {
    warnings.push_back(fmt::format(
        "replicates = {} has no effect, because the model {} gives the same result in every run",
        replicates, model.name));
  }

  const double count =
      count_swept(settings) * static_cast<double>(has_rows ? axes[0].levels.size() : 1);
  check_size(count, static_cast<double>(sampler.size()), static_cast<double>(replicates),
             static_cast<double>(alternatives.levels.size()));
  scenarios = static_cast<std::size_t>(count);
  for (Axis& axis : swept_axes(settings)) axes.push_back(std::move(axis));
  sampler.draw(settings.seed);
  check_varied_keys(*this, has_rows);
  read_reference(*this);
}

}  // namespace epitie::study
