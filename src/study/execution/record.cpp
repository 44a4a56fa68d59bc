#include "study/execution/record.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "io/scenario/changes.hpp"
#include "io/scenario/scenario_file.hpp"
#include "study/design/checks/overrides.hpp"

namespace epitie::study {
namespace {

constexpr std::string_view before_input = "# Input ";
constexpr std::string_view after_input = " had the checksum ";

/// Each level of each axis once, with the other axes at their first; then the last scenario.
/// The numbers in the middle of a long range are passed over.
std::set<std::size_t> covering_scenarios(const Plan& plan) {
  constexpr std::size_t long_range = 200;
  std::set<std::size_t> scenarios{0, plan.scenarios - 1};
  for (std::size_t i = 0; i < plan.axes.size(); ++i) {
    std::vector<std::size_t> levels(plan.axes.size());
    for (const Level& level : plan.axes[i].levels) {
      const bool numeric = std::all_of(level.settings.begin(), level.settings.end(),
                                       [](const auto& entry) { return entry.second.quantity(); });
      if (levels[i] < long_range || !numeric) scenarios.insert(plan.scenario_at(levels));
      ++levels[i];
    }
  }
  return scenarios;
}

/// The entries of `used` that `given` lacks.
Value defaults_in(const Value& used, const Value* given) {
  Value found;
  for (const auto& [name, value] : *used.entries()) {
    const Value* written = given != nullptr ? given->child(name) : nullptr;
    if (written == nullptr) {
      found.put(name, value);
    } else if (value.entries() && written->entries()) {
      found.put(name, defaults_in(value, written));
    }
  }
  return found;
}

Value common_part(const Value& a, const Value& b) {
  Value found;
  for (const auto& [name, value] : *a.entries()) {
    const Value* other = b.child(name);
    if (other == nullptr) continue;
    const Value shared = value.entries() && other->entries() ? common_part(value, *other) : value;
    if (shared.entries() ? !shared.entries()->empty() : shared == *other) found.put(name, shared);
  }
  return found;
}

void add_absent(Value& table, const Value& defaults) {
  for (const auto& [name, value] : *defaults.entries()) {
    const Value* written = table.child(name);
    if (written == nullptr) {
      table.put(name, value);
    } else if (written->entries() && value.entries()) {
      Value inner = *written;
      add_absent(inner, value);
      table.put(name, std::move(inner));
    }
  }
}

struct Readings {
  std::optional<Value> defaults;
  std::set<std::string> files;
  std::optional<std::set<std::string>> idle;  ///< keys that ask for something, and never get it
  std::uint64_t digest = 0;  ///< of every value used, and of the outcomes that follow
};

Readings read_covering(const Plan& plan, const Value& extra) {
  Readings readings;
  for (const std::size_t scenario : covering_scenarios(plan)) {
    for (std::size_t i = 0; i < plan.alternatives.levels.size(); ++i) {
      Value keys = plan.values(scenario, plan.sampled(scenario, 0), i);
      add_absent(keys, extra);
      const ParameterReader reader(keys, true, plan.table_reader);
      const std::size_t outcomes = plan.read(reader)->outcomes().size();
      const Value defaults = defaults_in(reader.used(), &keys);
      readings.defaults = common_part(readings.defaults.value_or(defaults), defaults);
      readings.files.insert(reader.files().begin(), reader.files().end());
      std::set<std::string> idle;
      for (const Notice& notice : reader.notices()) {
        const bool so_far = !readings.idle || readings.idle->contains(notice.key);
        if (notice.idle && !notice.at_default && so_far) idle.insert(notice.key);
      }
      readings.idle = std::move(idle);
      readings.digest = scramble(readings.digest + outcomes) ^ stable_hash(reader.used().to_toml());
    }
  }
  return readings;
}

/// A table of draws may name other files in each of its rows.
void add_drawn_files(const Plan& plan, std::set<std::string>& files) {
  std::set<std::string> seen;
  for (std::size_t sample = 0; sample < plan.sampler.size(); ++sample) {
    const Value::Entries drawn = plan.sampled(0, sample);
    bool is_new = false;
    for (const auto& [key, value] : drawn) {
      if (!value.quantity() && seen.insert(key + value.to_toml()).second) is_new = true;
    }
    if (!is_new) continue;
    const Value keys = plan.values(0, drawn, 0);
    const ParameterReader reader(keys, false, plan.table_reader);
    plan.read(reader);
    files.insert(reader.files().begin(), reader.files().end());
  }
}

/// A model may ask whether a key was given, so writing out its default need not be harmless.
bool is_harmless(const Plan& plan, const Value& defaults, std::uint64_t digest) {
  try {
    return read_covering(plan, defaults).digest == digest;
  } catch (const InputError&) {
    return false;
  }
}

Value harmless_defaults(const Plan& plan, const Readings& readings) {
  Value all = readings.defaults.value_or(Value());
  if (is_harmless(plan, all, readings.digest)) return all;
  Value kept;
  for (const auto& [name, value] : *all.entries()) {
    kept.put(name, value);
    if (!is_harmless(plan, kept, readings.digest)) kept.take(name);
  }
  return kept;
}

Value in_one_layer(Value value) {
  value.layer = value.last_layer = 0;
  if (!value.entries()) return value;
  for (const auto& [name, inner] : Value::Entries(*value.entries())) {
    value.put(name, in_one_layer(inner));
  }
  return value;
}

/// A model may pass over an inherited key that it refuses in a file of its own, as a record is.
Value without_leftovers(Value scenario, const Plan& plan, const std::set<std::string>& idle) {
  if (idle.empty() || top_layer(scenario) == 0) return scenario;
  try {
    const Value keys =
        in_one_layer(with_layers_listed(plan.values(0, plan.sampled(0, 0), 0), plan.model));
    plan.read(ParameterReader(keys, false, plan.table_reader));
  } catch (const InputError&) {
    for (const std::string& key : idle) {
      if (scenario.find(key) != nullptr) scenario.set(key, "none");
    }
  }
  return scenario;
}

}  // namespace

std::string path_named(const Value& value) {
  const Value nothing;
  return ParameterReader(nothing, false, {}).resolve("file", value);
}

Value with_absolute_paths(const Value& value, const std::set<std::string>& files) {
  Value result = value;
  if (value.text() && !value.text()->empty() && files.contains(path_named(value))) {
    result = path_named(value);
  } else if (value.list()) {
    Value::List items;
    for (const Value& item : *value.list()) items.push_back(with_absolute_paths(item, files));
    result = std::move(items);
  } else if (value.entries()) {
    for (const auto& [name, inner] : *value.entries()) {
      if (name != "title") result.put(name, with_absolute_paths(inner, files));
    }
  }
  result.source = value.source;
  result.line = value.line;
  result.layer = value.layer;
  result.last_layer = value.last_layer;
  return result;
}

Record make_record(const Value& scenario, const Plan& plan) {
  Readings readings = read_covering(plan, Value());
  if (plan.settings.uncertainty.draws) add_drawn_files(plan, readings.files);
  Record record{.files = readings.files, .watch = InputWatch(readings.files)};
  const Settings& settings = plan.settings;
  if (settings.rows.file) record.files.insert(*settings.rows.file);
  if (settings.uncertainty.draws) record.files.insert(*settings.uncertainty.draws);

  record.scenario = Value::Entries{{"format", scenario_format},
                                   {"version", std::string(version())},
                                   {"model", plan.model.name},
                                   {"seed", static_cast<std::int64_t>(settings.seed)},
                                   {"replicates", static_cast<std::int64_t>(plan.replicates)}};
  const Value given =
      without_leftovers(scenario, plan, readings.idle.value_or(std::set<std::string>()));
  add_absent(record.scenario,
             with_absolute_paths(with_layers_listed(given, plan.model), record.files));
  add_absent(record.scenario, harmless_defaults(plan, readings));
  if (plan.sampler.active()) {
    record.scenario.set("uncertainty.samples",
                        static_cast<std::int64_t>(settings.uncertainty.samples));
    record.scenario.set("uncertainty.method", settings.uncertainty.method);
  }
  return record;
}

std::string Record::text() const {
  std::string header = "# Every value that was used. Running this file gives the same results.\n";
  for (const std::string& file : files) header += input_line(file, file_checksum(file));
  return header + scenario_to_toml(scenario);
}

std::string input_line(const std::string& file, std::uint64_t checksum) {
  return fmt::format("{}{}{}{:016x}.\n", before_input, Value(file).to_toml(), after_input,
                     checksum);
}

std::optional<std::pair<std::string, std::uint64_t>> read_input_line(const std::string& line) {
  const std::size_t end = line.rfind(after_input);
  if (!line.starts_with(before_input) || end == std::string::npos) return std::nullopt;
  const Value file = parse_value(line.substr(before_input.size(), end - before_input.size()),
                                 {.name = "scenario.toml"});
  if (!file.text()) return std::nullopt;
  return std::pair(*file.text(), std::strtoull(&line[end + after_input.size()], nullptr, 16));
}

std::vector<std::string> input_checksums(const std::string& record) {
  std::vector<std::string> lines = split(record, '\n');
  std::erase_if(lines, [](const std::string& line) {
    return !line.starts_with("# Input ") || line.starts_with("# Input \"builtin:");
  });
  return lines;
}

}  // namespace epitie::study
