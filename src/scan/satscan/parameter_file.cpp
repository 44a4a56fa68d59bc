#include "scan/satscan/parameter_file.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/encoding.hpp"
#include "scan/satscan/moved_file.hpp"

namespace epitie::scan {
namespace {

/// One spelling of each switch position and each number.
std::string standard_spelling(const std::string& value) {
  std::string word = lower(value);
  if (word == "y" || word == "yes" || word == "true" || word == "on") return "1";
  if (word == "n" || word == "no" || word == "false" || word == "off") return "0";
  const std::optional<double> number = parse_number(word);
  return number ? fmt::format("{}", *number) : word;
}

std::string without_quotes(std::string_view value) {
  const bool quoted = value.size() >= 2 && value.front() == value.back() &&
                      (value.front() == '"' || value.front() == '\'');
  return std::string(quoted ? value.substr(1, value.size() - 2) : value);
}

std::string without_comment(std::string_view value) {
  for (const std::string_view mark : {" ;", " #", "\t;", "\t#"}) {
    value = value.substr(0, value.find(mark));
  }
  return without_quotes(trim(value));
}

}  // namespace

std::vector<std::string> read_lines(const std::string& path, const ReadOptions& options) {
  std::string text = tables::decode(read_file(path, options.limits.bytes), {path, options}).text;
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::vector<std::string> lines = split(text, '\n');
  for (std::string& line : lines) line = std::string(trim(line));
  return lines;
}

ParameterFile::ParameterFile(std::string path, const ReadOptions& options)
    : path_(std::move(path)) {
  std::size_t line = 0;
  for (const std::string& text : read_lines(path_, options)) {
    ++line;
    if (text.empty() || text.starts_with(';') || text.starts_with('#') || text.starts_with('['))
      continue;
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
      throw InputError("{}, line {}: \"{}\" should be KEY=VALUE, a [section] or a ;comment", path_,
                       line, shortened(text, 60));
    }
    const Entry entry{std::string(trim(text.substr(0, equals))),
                      without_quotes(trim(text.substr(equals + 1))), line};
    if (entry.value.empty()) continue;
    const Entry& first = entries_.try_emplace(lower(entry.key), entry).first->second;
    if (first.value != entry.value) {
      throw InputError("{}, line {}: {} has another value on line {}", path_, line, entry.key,
                       first.line);
    }
  }
}

std::optional<std::string> ParameterFile::text(std::string_view key) {
  asked_.emplace_back(key);
  const auto found = entries_.find(lower(key));
  if (found == entries_.end()) return std::nullopt;
  found->second.known = true;
  return found->second.value;
}

std::optional<std::string> ParameterFile::word(std::string_view key) {
  const std::optional<std::string> value = text(key);
  if (!value || value->starts_with(';') || value->starts_with('#')) return std::nullopt;
  return without_comment(*value);
}

void ParameterFile::refuse(std::string_view key, std::string_view wanted) const {
  const Entry& entry = entries_.at(lower(key));
  throw InputError("{}, line {}: {} should be {}", path_, entry.line, setting(key), wanted);
}

double ParameterFile::number(std::string_view key, double fallback, Range range) {
  const std::optional<std::string> value = word(key);
  if (!value) return fallback;
  const std::optional<double> number = parse_number(*value);
  if (!number || !range.contains(*number)) refuse(key, "a number " + range.describe());
  return *number;
}

std::int64_t ParameterFile::whole(std::string_view key, std::int64_t fallback, Range range) {
  const double value = number(key, static_cast<double>(fallback), range);
  if (value != std::floor(value)) refuse(key, "a whole number");
  return std::llround(value);
}

bool ParameterFile::flag(std::string_view key) {
  const std::string value = standard_spelling(word(key).value_or("n"));
  if (value != "0" && value != "1") refuse(key, "y or n");
  return value == "1";
}

bool ParameterFile::differs(std::string_view key, const std::vector<std::string>& values) {
  const std::optional<std::string> value = word(key);
  return value && std::ranges::count(values, standard_spelling(*value), standard_spelling) == 0;
}

std::vector<std::string> ParameterFile::keys() const {
  std::vector<std::string> found;
  found.reserve(entries_.size());
  for (const auto& [name, entry] : entries_) found.push_back(entry.key);
  return found;
}

std::string ParameterFile::setting(std::string_view key) const {
  const Entry& entry = entries_.at(lower(key));
  return fmt::format("{}={}", shortened(entry.key), shortened(entry.value, 200));
}

std::string ParameterFile::file(std::string_view key, std::vector<std::string>& warnings) {
  std::optional<std::string> name = text(key);
  if (!name) throw InputError("{} should name a file in {}", path_, key);
  std::ranges::replace(*name, '\\', '/');
  const std::filesystem::path folder = std::filesystem::path(path_).parent_path();
  for (const std::string& spelling : {*name, without_comment(*name)}) {
    std::error_code unreadable;
    if (std::filesystem::exists(folder / spelling, unreadable)) return folder / spelling;
    const std::optional<std::string> moved = find_moved_file(spelling, folder);
    if (!moved) continue;
    warnings.push_back(
        fmt::format("{}: {} is not at {}, so {} is used", path_, key, *name, *moved));
    return *moved;
  }
  refuse(key, "a file that exists, there or beside the .prm file");
}

void ParameterFile::allow_only(std::string_view key, const std::vector<std::string>& values,
                               std::string_view feature) {
  if (!differs(key, values)) return;
  object_to(key, fmt::format("asks for {}; use {}", feature, join(values, " or ")));
}

void ParameterFile::object_to(std::string_view key, std::string problem) {
  Entry& entry = entries_.at(lower(key));
  entry.known = true;
  entry.problem = std::move(problem);
}

void ParameterFile::warn(std::string_view problem) {
  warnings_.push_back(fmt::format("{}: {}", path_, problem));
}

void ParameterFile::screen_unknown_keys() {
  std::vector<std::string> passed;
  std::string feature;  // an unknown switch that is off; its details sort just after it
  std::size_t suggestions = 0;
  for (auto& [name, entry] : entries_) {
    if (entry.known) continue;
    const std::string value = lower(without_comment(entry.value));
    const bool says_no = standard_spelling(value) == "0" && !parse_number(value);
    const bool is_detail = !feature.empty() && name.starts_with(feature);
    if (says_no && !is_detail) feature = name;
    std::optional<std::string> meant;
    if (!says_no && !is_detail && ++suggestions <= 100) meant = nearest_word(entry.key, asked_);
    // A 0 is no switch in a misspelt CoordinatesType or MonteCarloReps.
    const bool misspelt = meant && !entries_.contains(lower(*meant)) &&
                          std::abs(std::ssize(*meant) - std::ssize(name)) <= 2;
    if (says_no || is_detail || (standard_spelling(value) == "0" && !misspelt)) {
      passed.push_back(setting(name));
      continue;
    }
    entry.problem =
        meant ? fmt::format("is not an option that epitie knows; did you mean {}?", *meant)
              : "is not an option that epitie knows; remove it if it has no effect";
  }
  if (passed.empty()) return;
  warn("options that epitie does not know are taken to be off: " + join_some(passed));
}

void ParameterFile::finish() {
  constexpr std::size_t most_shown = 15;
  screen_unknown_keys();
  std::map<std::size_t, std::string> problems;
  for (const auto& [name, entry] : entries_) {
    if (entry.problem.empty()) continue;
    problems[entry.line] =
        fmt::format("\n  line {}: {} {}", entry.line, setting(name), entry.problem);
  }
  if (problems.empty()) return;
  std::string message = path_ + " has options that are not supported:";
  std::size_t count = 0;
  for (const auto& [line, problem] : problems) {
    if (++count <= most_shown) message += problem;
  }
  if (count > most_shown) message += fmt::format("\n  and {} more", count - most_shown);
  throw InputError("{}", message);
}

}  // namespace epitie::scan
