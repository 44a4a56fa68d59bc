#include "scan/satscan/parameter_file.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/encoding.hpp"

namespace epitie::scan {
namespace {

/// One spelling of each switch position and each number.
std::string standard_spelling(const std::string& value) {
  std::string word = lower(value);
  if (word == "y" || word == "yes") return "1";
  if (word == "n" || word == "no") return "0";
  const std::optional<double> number = parse_number(word);
  return number ? fmt::format("{}", *number) : word;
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
    if (text.empty() || text.starts_with(';') || text.starts_with('[')) continue;
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
      throw InputError("{}, line {}: \"{:.60}\" should be KEY=VALUE, a [section] or a ;comment",
                       path_, line, text);
    }
    const Entry entry{std::string(trim(text.substr(0, equals))),
                      std::string(trim(text.substr(equals + 1))), line};
    if (entry.value.empty()) continue;
    const Entry& first = entries_.try_emplace(lower(entry.key), entry).first->second;
    if (first.value != entry.value) {
      throw InputError("{}, line {}: {} has another value on line {}", path_, line, entry.key,
                       first.line);
    }
  }
}

std::optional<std::string> ParameterFile::text(std::string_view key) {
  const auto found = entries_.find(lower(key));
  if (found == entries_.end()) return std::nullopt;
  found->second.problem.clear();
  return found->second.value;
}

void ParameterFile::refuse(std::string_view key, std::string_view wanted) const {
  const Entry& entry = entries_.at(lower(key));
  throw InputError("{}, line {}: {}={} should be {}", path_, entry.line, entry.key, entry.value,
                   wanted);
}

double ParameterFile::number(std::string_view key, double fallback, Range range) {
  const std::optional<std::string> value = text(key);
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
  const std::string value = standard_spelling(text(key).value_or("n"));
  if (value != "0" && value != "1") refuse(key, "y or n");
  return value == "1";
}

std::string ParameterFile::file(std::string_view key, std::vector<std::string>& warnings) {
  std::optional<std::string> name = text(key);
  if (!name) throw InputError("{} should name a file in {}", path_, key);
  std::ranges::replace(*name, '\\', '/');
  const std::filesystem::path folder = std::filesystem::path(path_).parent_path();
  const std::filesystem::path stated = folder / *name;
  std::error_code unreadable;
  if (std::filesystem::exists(stated, unreadable)) return stated;
  const std::filesystem::path beside = folder / stated.filename();
  if (!std::filesystem::exists(beside, unreadable)) refuse(key, "a file that exists");
  warnings.push_back(
      fmt::format("{}: {} is not at {}, so {} is used", path_, key, *name, beside.string()));
  return beside;
}

void ParameterFile::allow_only(std::string_view key, const std::vector<std::string>& values,
                               std::string_view feature) {
  const std::optional<std::string> value = text(key);
  if (!value || std::ranges::count(values, standard_spelling(*value), standard_spelling) > 0)
    return;
  object_to(key, fmt::format("asks for {}; use {}", feature, join(values, " or ")));
}

void ParameterFile::object_to(std::string_view key, std::string problem) {
  entries_.at(lower(key)).problem = std::move(problem);
}

void ParameterFile::finish() {
  std::map<std::size_t, std::string> problems;
  for (const auto& [name, entry] : entries_) {
    if (entry.problem.empty()) continue;
    problems[entry.line] =
        fmt::format("\n  line {}: {}={} {}", entry.line, entry.key, entry.value, entry.problem);
  }
  if (problems.empty()) return;
  std::string message = path_ + " has options that are not supported:";
  for (const auto& [line, problem] : problems) message += problem;
  throw InputError("{}", message);
}

}  // namespace epitie::scan
