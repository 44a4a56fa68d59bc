#include "study/design/key_columns.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/parameters/percentages.hpp"
#include "core/text.hpp"
#include "io/scenario/named_table.hpp"
#include "io/tables/meaning/headers.hpp"
#include "study/design/cells.hpp"

namespace epitie::study {
namespace {

/// The parts of a key of the parameter table hold no dots or quotes.
bool lies_under_pattern(const std::vector<std::string>& parts, std::string_view pattern) {
  for (const std::string& part : parts) {
    const std::size_t end = pattern.find('.');
    if (!pattern.starts_with('<') && pattern.substr(0, end) != part) return false;
    if (end == std::string_view::npos) return true;
    pattern.remove_prefix(end + 1);
  }
  return false;
}

/// Where a header's unit begins, past any group in quotes; its size if it has none.
std::size_t header_unit_start(const std::string& header) {
  const std::size_t quote = header.rfind('"');
  const std::size_t from = quote == std::string::npos ? 1 : quote;
  const std::size_t start =
      std::min(header.find_first_of("([%", from), header.find(" per 1", from));
  return std::min(start, header.size());
}

/// The unit of time that a header's unit names, such as "day"; empty if it has none.
std::string time_named(const Header& header, const std::string& unit) {
  if (!header.short_time.empty()) return header.short_time;
  for (const std::string& word : words_of(unit)) {
    if (word.starts_with("year") || word == "yr" || word == "yrs" || word == "py") return "year";
  }
  return "";
}

}  // namespace

const ParameterInfo* parameter_of(const std::string& key,
                                  const std::vector<ParameterInfo>& parameters) {
  std::vector<std::string> parts = key_parts(key);
  if (parts.size() > 2 && parts[0] == "alternatives") parts.erase(parts.begin(), parts.begin() + 2);
  const ParameterInfo* found = nullptr;
  const auto depth = [](const ParameterInfo& info) { return std::ranges::count(info.key, '.'); };
  for (const ParameterInfo& info : parameters) {
    if (!lies_under_pattern(parts, info.key)) continue;
    if (found == nullptr || depth(info) > depth(*found)) found = &info;
  }
  return found;
}

std::string KeyColumn::role() const {
  std::vector<std::string> notes;
  if (scale != 1) {
    notes.push_back(fmt::format("{} by {:.0f}", scale < 1 ? "divided" : "multiplied",
                                std::max(scale, 1 / scale)));
  }
  if (!unit.empty()) notes.push_back(unit.starts_with('/') ? "per" + unit.substr(1) : "in " + unit);
  return notes.empty() ? key : fmt::format("{} ({})", key, join(notes));
}

Value KeyColumn::at(const Table& table, std::size_t row) const {
  Value cell = cell_value(table, *column, row);
  if (scale == 1 && unit.empty()) return cell;
  const std::optional<Quantity> written = cell.quantity();
  if (!written || written->dimension != Dimension::none) return cell;
  Value value = in_unit({.unit = unit}, rescaled(written->amount, is_percentage(cell) ? 1 : scale));
  value.source = cell.source;
  return value;
}

KeyNames::KeyNames(std::vector<ParameterInfo> parameters, const Value& scenario)
    : parameters_(std::move(parameters)) {
  parameters_.push_back({.key = "seed", .type = ParameterType::whole});
  for (const ParameterInfo& info : parameters_) add(split(info.key, '.'), 0, "", &scenario);
}

void KeyNames::add(const std::vector<std::string>& pattern, std::size_t depth,
                   const std::string& key, const Value* written) {
  if (depth == pattern.size()) {
    std::vector<std::string>& alike = keys_[name_key(key)];
    if (std::ranges::count(alike, key) == 0) alike.push_back(key);
    return;
  }
  const auto go_into = [&](const std::string& name) {
    add(pattern, depth + 1, (key.empty() ? "" : key + ".") + toml_key(name),
        written != nullptr ? written->child(name) : nullptr);
  };
  if (!pattern[depth].starts_with('<')) return go_into(pattern[depth]);
  if (written == nullptr || !written->entries()) return;
  for (const auto& entry : *written->entries()) go_into(entry.first);
}

std::string KeyNames::spelt(const std::string& name) const {
  // Users name some parts of a dotted key, so its letter case may be meant.
  std::string written = name.find('.') == std::string::npos ? lower(name) : name;
  if (parameter_of(written, parameters_) != nullptr && written == lower(written)) return written;
  // What follows the longest start that is a key is a group, or a part of a schedule.
  for (std::size_t end = name.size(); end != std::string::npos && end > 0;
       end = name.rfind('.', end - 1)) {
    const auto found = keys_.find(name_key(name.substr(0, end)));
    if (found == keys_.end() || found->second.size() > 1) continue;
    return found->second.front() + name.substr(end);
  }
  return written;
}

KeyColumn KeyNames::read(const Table& table, const Column& column) const {
  const std::size_t start = header_unit_start(column.name);
  const std::string key = spelt(std::string(trim(column.name.substr(0, start))));
  const ParameterInfo* info = parameter_of(key, parameters_);
  if (info == nullptr) {
    const std::string written = spelt(column.name);
    return {.column = &column,
            .key = written,
            .is_known = parameters_.empty() || parameter_of(written, parameters_) != nullptr};
  }
  KeyColumn found{.column = &column, .key = key, .is_known = true};
  if (start == column.name.size()) return found;
  const std::string unit = column.name.substr(start);
  const Header header("key " + unit);
  const std::string time = time_named(header, unit);
  found.scale = header.scale;
  if (info->type == ParameterType::duration || info->type == ParameterType::rate) {
    if (!time.empty()) found.unit = info->type == ParameterType::rate ? "/ " + time : time + "s";
  } else if (!time.empty() && !info->unit.empty() && info->unit.find(time) == std::string::npos) {
    throw InputError("{}: the column \"{}\" is in the wrong unit: {} is in {}", table.source,
                     shortened(column.name), key, info->unit);
  }
  // "per 100 person-years" is a unit of any amount, but "%" only of a share.
  if (unit.find('%') != std::string::npos &&
      !takes_percentage(info->key, info->type, info->range, info->unit)) {
    throw InputError("{}: the column \"{}\" is in per cent, but {} {}", table.source,
                     shortened(column.name), key, is_no_share);
  }
  return found;
}

bool holds_remarks(const Column& column) {
  constexpr std::array<std::string_view, 6> names{"note",    "notes",   "remark",
                                                  "remarks", "comment", "comments"};
  return std::ranges::count(names, name_key(column.name)) > 0;
}

Table read_key_table(const TableReader& tables, const std::string& path,
                     const std::vector<std::string>& labels, std::vector<std::string>& warnings) {
  return read_named_table(tables, path, {.as_text = labels, .warnings = &warnings});
}

}  // namespace epitie::study
