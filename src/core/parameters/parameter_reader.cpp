#include "core/parameters/parameter_reader.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/parameters/percentages.hpp"
#include "core/text.hpp"

namespace epitie {
namespace {

bool same_amount(const Value& one, const Value& other) {
  const std::optional<Quantity> a = one.quantity();
  const std::optional<Quantity> b = other.quantity();
  return a && b ? a->dimension == b->dimension && a->standard() == b->standard() : one == other;
}

std::string describe_key(std::string_view key, const Value* value, std::string_view problem) {
  if (value == nullptr) return fmt::format("{} {}", key, problem);
  const std::string where = value->where();
  std::string shown = " = " + value->to_toml();
  if (shown.size() > 100) shown.clear();
  return fmt::format("{}{}{}{} {}", where, where.empty() ? "" : ": ", key, shown, problem);
}

}  // namespace

struct ParameterReader::State {
  const Value* scenario = nullptr;  // null while cataloguing
  bool record = true;
  TableReader tables;
  std::vector<const Value*> read;
  std::vector<std::string> known;
  std::vector<ParameterInfo> table;
  Value used;
  std::vector<std::string> files;
  std::string failure;
  std::vector<Notice> warnings;
  std::vector<std::string> noted_columns;
  std::vector<std::pair<std::string, std::string>> ignored;  // each key, with the reason
  std::vector<const Value*> at_default;

  const Value* find(std::string_view key) const {
    const Value* value = scenario == nullptr ? nullptr : scenario->find(key);
    return value != nullptr && value->text() && *value->text() == "none" ? nullptr : value;
  }
};

ParameterReader::ParameterReader(const Value& scenario, bool record, TableReader tables)
    : state_(std::make_shared<State>(
          State{.scenario = &scenario, .record = record, .tables = std::move(tables)})) {}

ParameterReader ParameterReader::catalogue() {
  const Value nothing;
  ParameterReader reader(nothing, true, {});
  reader.state_->scenario = nullptr;
  return reader;
}

bool ParameterReader::cataloguing() const { return state_->scenario == nullptr; }
const std::vector<ParameterInfo>& ParameterReader::table() const { return state_->table; }
Value ParameterReader::scenario() const { return cataloguing() ? Value() : *state_->scenario; }
const TableReader& ParameterReader::table_reader() const { return state_->tables; }
const Value& ParameterReader::used() const { return state_->used; }
const std::vector<std::string>& ParameterReader::files() const { return state_->files; }

std::string ParameterReader::full_key(std::string_view key) const {
  if (prefix_.empty() || key.empty()) return prefix_ + std::string(key);
  return prefix_ + "." + std::string(key);
}

ParameterReader ParameterReader::section(std::string_view name) const {
  ParameterReader inner = *this;
  inner.prefix_ = full_key(cataloguing() ? std::string(name) : toml_key(name));
  return inner;
}

bool ParameterReader::has(std::string_view key) const {
  state_->known.push_back(full_key(key));
  return cataloguing() || state_->find(state_->known.back()) != nullptr;
}

std::vector<std::string> ParameterReader::names(std::string_view placeholder) const {
  if (cataloguing()) return {fmt::format("<{}>", placeholder)};
  std::vector<std::string> found;
  if (!has("")) return found;
  const Value* table = state_->find(prefix_);
  if (!table->entries()) refuse("", fmt::format("should be a table, by {}", placeholder));
  for (const auto& [name, value] : *table->entries()) {
    if (!value.text() || *value.text() != "none") found.push_back(name);
  }
  return found;
}

const Value* ParameterReader::look_up(const Parameter& parameter, ParameterType type,
                                      const std::vector<std::string>& choices, bool varies) const {
  const std::string& key = state_->known.emplace_back(full_key(parameter.key));
  if (const Value* written = cataloguing() ? nullptr : state_->scenario->find(key)) {
    state_->read.push_back(written);
    const Value* percentage = type == ParameterType::table ? nullptr : find_percentage(*written);
    if (percentage != nullptr && type != ParameterType::duration &&
        !takes_percentage(key, type, parameter.range, parameter.unit)) {
      throw InputError("{}", describe_key(key, percentage, is_no_share));
    }
    if (parameter.fallback && same_amount(*written, *parameter.fallback)) {
      state_->at_default.push_back(written);
    }
  }
  const Value* value = state_->find(key);
  if (value == nullptr && parameter.fallback) value = &*parameter.fallback;
  if (state_->record && std::none_of(state_->table.begin(), state_->table.end(),
                                     [&](const ParameterInfo& info) { return info.key == key; })) {
    state_->table.push_back({key, type, parameter.fallback, parameter.range,
                             std::string(parameter.unit), std::string(parameter.help),
                             std::string(parameter.source), choices, parameter.primary, varies});
    if (value != nullptr) state_->used.set(key, *value);
  }
  return value;
}

double ParameterReader::convert(std::string_view key, const Value& value, Dimension dimension,
                                Range range) const {
  const std::optional<Quantity> quantity = value.quantity();
  const bool in_percent = is_percentage(value);
  if (in_percent && dimension == Dimension::none && range.low < -1) {
    throw InputError("{}", message(key, &value, is_no_share));
  }
  if (quantity && quantity->dimension == dimension && range.contains(quantity->standard())) {
    return quantity->standard();
  }
  std::string wanted = "a number";
  if (dimension == Dimension::time) wanted = "a duration";
  if (dimension == Dimension::per_time) wanted = "a rate";
  if (dimension != Dimension::none && (!quantity || quantity->dimension != dimension)) {
    const double amount = quantity ? quantity->amount : 2;
    const bool keeps_percent = in_percent && dimension == Dimension::per_time;
    wanted += fmt::format(" with its unit (days, weeks, months or years), such as \"{} {}\"",
                          keeps_percent ? as_percentage(amount) : fmt::format("{}", amount),
                          dimension == Dimension::time ? "days" : "/ year");
  } else if (const std::string limits = range.describe(dimension); !limits.empty()) {
    wanted += " " + limits;
    if (quantity && quantity->dimension == dimension && dimension != Dimension::time &&
        quantity->amount == quantity->standard() && !in_percent) {
      wanted += percent_hint(quantity->amount, range, quantity->unit);
    }
  }
  throw InputError("{}", message(key, &value, "should be " + wanted));
}

std::optional<double> ParameterReader::read_quantity(const Parameter& parameter,
                                                     ParameterType type) const {
  const Value* value = look_up(parameter, type);
  if (value == nullptr) return std::nullopt;
  const Dimension dimension = type == ParameterType::duration ? Dimension::time
                              : type == ParameterType::rate   ? Dimension::per_time
                                                              : Dimension::none;
  const double amount = convert(parameter.key, *value, dimension, parameter.range);
  if (type == ParameterType::whole && (amount != std::floor(amount) || std::abs(amount) > 9e15)) {
    refuse(parameter.key, "should be a whole number of at most 15 digits");
  }
  return amount;
}

double ParameterReader::required(const Parameter& parameter, std::optional<double> value) const {
  if (value) return *value;
  require(false, parameter.key, fmt::format("is required: {}", parameter.help));
  // A harmless stand-in until `finish` reports the error.
  return std::clamp(1.0, parameter.range.low, parameter.range.high);
}

double ParameterReader::number(const Parameter& parameter) const {
  return required(parameter, optional_number(parameter));
}

std::int64_t ParameterReader::whole(const Parameter& parameter) const {
  return std::llround(required(parameter, read_quantity(parameter, ParameterType::whole)));
}

Duration ParameterReader::duration(const Parameter& parameter) const {
  return {required(parameter, read_quantity(parameter, ParameterType::duration))};
}

Rate ParameterReader::rate(const Parameter& parameter) const {
  return {required(parameter, read_quantity(parameter, ParameterType::rate))};
}

std::optional<double> ParameterReader::optional_number(const Parameter& parameter) const {
  return read_quantity(parameter, ParameterType::number);
}

std::optional<std::int64_t> ParameterReader::optional_whole(const Parameter& parameter) const {
  const std::optional<double> value = read_quantity(parameter, ParameterType::whole);
  return value ? std::optional<std::int64_t>(std::llround(*value)) : std::nullopt;
}

std::optional<Duration> ParameterReader::optional_duration(const Parameter& parameter) const {
  const std::optional<double> value = read_quantity(parameter, ParameterType::duration);
  return value ? std::optional(Duration{*value}) : std::nullopt;
}

std::optional<Rate> ParameterReader::optional_rate(const Parameter& parameter) const {
  const std::optional<double> value = read_quantity(parameter, ParameterType::rate);
  return value ? std::optional(Rate{*value}) : std::nullopt;
}

bool ParameterReader::flag(const Parameter& parameter) const {
  const Value* value = look_up(parameter, ParameterType::flag);
  if (value != nullptr && !value->flag()) refuse(parameter.key, "should be true or false");
  return value != nullptr && *value->flag();
}

std::optional<std::string> ParameterReader::optional_text(const Parameter& parameter) const {
  const Value* value = look_up(parameter, ParameterType::text);
  if (value == nullptr) return std::nullopt;
  if (!value->text()) refuse(parameter.key, "should be text in quotes");
  return *value->text();
}

std::string ParameterReader::text(const Parameter& parameter) const {
  const std::optional<std::string> value = optional_text(parameter);
  if (!value) required(parameter, std::nullopt);
  return value.value_or("");
}

std::string ParameterReader::choice(const Parameter& parameter,
                                    const std::vector<std::string>& choices) const {
  const Value* value = look_up(parameter, ParameterType::choice, choices);
  if (value == nullptr) {
    required(parameter, std::nullopt);
    return choices.front();
  }
  if (!value->text() || std::count(choices.begin(), choices.end(), *value->text()) == 0) {
    refuse(parameter.key, fmt::format("should be one of \"{}\"", join(choices, "\", \"")));
  }
  return *value->text();
}

std::vector<double> ParameterReader::numbers(const Parameter& parameter,
                                             Dimension dimension) const {
  std::vector<double> amounts;
  const Value* value = look_up(parameter, ParameterType::list);
  if (value == nullptr) return amounts;
  if (!value->list()) refuse(parameter.key, "should be a list in square brackets");
  for (const Value& item : *value->list()) {
    amounts.push_back(convert(fmt::format("{}.{}", parameter.key, amounts.size() + 1), item,
                              dimension, parameter.range));
  }
  return amounts;
}

std::optional<Value> ParameterReader::structured(const Parameter& parameter, ParameterType type,
                                                 bool varies) const {
  const Value* value = look_up(parameter, type, {}, varies);
  return value == nullptr ? std::nullopt : std::optional(*value);
}

std::optional<std::string> ParameterReader::optional_file(const Parameter& parameter) const {
  const Value* value = look_up(parameter, ParameterType::file);
  return value == nullptr ? std::nullopt : std::optional(resolve(parameter.key, *value));
}

std::string ParameterReader::resolve(std::string_view key, const Value& value) const {
  if (!value.text() || value.text()->empty()) refuse(key, "should be a file's path in quotes");
  std::string path = *value.text();
  if (!path.starts_with("builtin:")) {
    std::filesystem::path full = value.source ? value.source->directory : "";
    full /= path;
    if (!full.string().starts_with("builtin:")) full = std::filesystem::absolute(full);
    path = full.lexically_normal().string();
  }
  state_->files.push_back(path);
  if (state_->record) state_->used.set(full_key(key), path);
  return path;
}

std::string ParameterReader::message(std::string_view key, const Value* value,
                                     std::string_view problem) const {
  return describe_key(full_key(key), value, problem);
}

void ParameterReader::warn(std::string_view key, std::string_view problem) const {
  if (cataloguing()) return;
  state_->warnings.push_back({full_key(key), message(key, state_->find(full_key(key)), problem)});
}

void ParameterReader::ignore(std::string_view key, std::string_view reason) const {
  if (state_->find(full_key(key)) != nullptr) state_->ignored.emplace_back(full_key(key), reason);
}

void ParameterReader::list_idle(const std::string& key, const Value& value, std::string_view reason,
                                std::vector<Notice>& notices) const {
  if (value == Value("none")) return;
  if (value.entries() && !value.is_schedule() && std::ranges::count(state_->read, &value) == 0) {
    for (const auto& [name, inner] : *value.entries()) {
      list_idle(key + "." + toml_key(name), inner, reason, notices);
    }
  } else if (std::none_of(notices.begin(), notices.end(),
                          [&](const Notice& each) { return each.idle && each.key == key; })) {
    notices.push_back({key,
                       describe_key(key, &value, fmt::format("has no effect, because {}", reason)),
                       true, std::ranges::count(state_->at_default, &value) > 0});
  }
}

std::vector<Notice> ParameterReader::notices() const {
  std::vector<Notice> notices = state_->warnings;
  for (const auto& [key, reason] : state_->ignored) {
    list_idle(key, *state_->find(key), reason, notices);
  }
  return notices;
}

void ParameterReader::note_columns(const std::string& line) const {
  std::vector<std::string>& lines = state_->noted_columns;
  if (!line.empty() && std::ranges::count(lines, line) == 0) lines.push_back(line);
}

const std::vector<std::string>& ParameterReader::noted_columns() const {
  return state_->noted_columns;
}

void ParameterReader::require(bool holds, std::string_view key, std::string_view problem) const {
  if (holds || cataloguing() || !state_->failure.empty()) return;
  state_->failure = message(key, state_->find(full_key(key)), problem);
}

void ParameterReader::refuse(std::string_view key, std::string_view problem) const {
  throw InputError("{}", message(key, state_->find(full_key(key)), problem));
}

void ParameterReader::check_all_read(const Value& table, const std::string& prefix) const {
  for (const auto& [name, value] : *table.entries()) {
    if (std::count(state_->read.begin(), state_->read.end(), &value) > 0) continue;
    const std::string key = prefix + toml_key(name);
    if (value.entries() && !value.entries()->empty()) {
      check_all_read(value, key + ".");
      continue;
    }
    const bool is_section = std::any_of(
        state_->known.begin(), state_->known.end(),
        [&](const std::string& known) { return known == key || known.starts_with(key + "."); });
    if (is_section && (value.entries() || state_->find(key) == nullptr)) continue;
    std::string problem = fmt::format("unknown key \"{}\"", shortened(key, 200));
    if (is_section) {
      problem = fmt::format("{} = {} should be a table of keys", key, value.to_toml());
    } else if (const auto nearest = nearest_word(key, state_->known)) {
      problem += fmt::format("; did you mean \"{}\"?", *nearest);
    }
    throw InputError("{}{}{} (`epitie params` lists the keys)", value.where(),
                     value.source ? ": " : "", problem);
  }
}

void ParameterReader::finish() const {
  if (cataloguing()) return;
  check_all_read(*state_->scenario, "");
  if (!state_->failure.empty()) throw InputError("{}", state_->failure);
}

}  // namespace epitie
