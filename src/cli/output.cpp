#include "cli/output.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "report/report.hpp"
#include "study/execution/input_copies.hpp"

namespace epitie::cli {
namespace {

/// An accent that is stored apart from its letter (U+0300 to U+033F) takes no room.
std::size_t letters_in(std::string_view text) {
  return std::ranges::count_if(text,
                               [](char byte) { return (byte & 0xC0) != 0x80 && byte != '\xCC'; });
}

std::set<std::string>& printed_warnings() {
  static std::set<std::string> printed;
  return printed;
}

std::string count_of_warnings() {
  const std::size_t count = printed_warnings().size();
  return fmt::format("--strict does not allow the {} above",
                     count == 1 ? "warning" : fmt::format("{} warnings", count));
}

}  // namespace

std::vector<Option> with_output_options(std::vector<Option> options) {
  options.push_back({"--out", "DIR", "Folder for the result files"});
  options.push_back({"--overwrite", "", "Replace other results in that folder"});
  options.push_back({"--strict", "", "Fail if there is any warning"});
  return options;
}

std::string readable(double number, int digits) {
  if (std::isnan(number)) return "";
  const double size = std::abs(number);
  if (size < 1e15 && (number == std::floor(number) || size >= std::pow(10, digits - 1))) {
    return fmt::format("{}", std::llround(number));
  }
  return fmt::format("{:.{}g}", number, digits);
}

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char letter) { return (letter < 0x20 && letter != '\n') || letter == 0x7f; },
      ' ');
  return text;
}

std::string format_table(const Table& table, std::size_t max_rows) {
  const std::size_t shown = std::min(table.rows(), max_rows);
  std::vector<std::string> lines(shown + 1);
  for (const Column& column : table.columns) {
    std::vector<std::string> cells{column.name};
    for (std::size_t row = 0; row < shown; ++row) {
      cells.push_back(column.is_text ? column.texts[row] : readable(column.numbers[row]));
    }
    std::size_t width = 0;
    for (const std::string& cell : cells) width = std::max(width, letters_in(cell));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string padding(width - letters_in(cells[i]), ' ');
      lines[i] += (column.is_text ? cells[i] + padding : padding + cells[i]) + "  ";
    }
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  if (shown < table.rows())
    lines.push_back(fmt::format("... and {} more rows", table.rows() - shown));
  return printable(join(lines, "\n")) + "\n";
}

void print_table(const Table& table, std::size_t max_rows) {
  fmt::print("{}", format_table(table, max_rows));
}

void print_about(const Results& results) {
  const auto about = results.facts.find("about");
  if (about != results.facts.end()) fmt::print("Simulated: {}\n\n", printable(about->second));
}

void print_columns(const std::vector<std::string>& lines) {
  static std::set<std::string> printed;
  std::fflush(stdout);
  for (const std::string& line : lines) {
    if (printed.insert(line).second) fmt::print(stderr, "Read {}\n", printable(line));
  }
}

void print_warnings(const std::vector<std::string>& warnings) {
  std::fflush(stdout);
  for (const std::string& warning : warnings) {
    if (!printed_warnings().insert(warning).second) continue;
    fmt::print(stderr, "warning: {}\n", printable(warning));
  }
}

void stop_if_strict(const std::vector<std::string>& warnings, const Arguments& arguments) {
  if (!arguments.has("--strict")) return;
  print_warnings(warnings);
  if (printed_warnings().empty()) return;
  throw InputError("{}; nothing was run or written", count_of_warnings());
}

void fail_if_strict(const Arguments& arguments) {
  if (!arguments.has("--strict") || printed_warnings().empty()) return;
  if (arguments.has("--dry-run")) throw InputError("{}", count_of_warnings());
  throw RunError("{}; the results are complete, but read the warnings before you use them",
                 count_of_warnings());
}

std::string shell_words(const std::vector<std::string>& words) {
  constexpr std::string_view safe =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  std::vector<std::string> quoted;
  for (const std::string& word : words) {
    const bool plain = !word.empty() && word.find_first_not_of(safe) == std::string::npos;
    quoted.push_back(plain ? word : "'" + join(split(word, '\''), "'\\''") + "'");
  }
  return join(quoted, " ");
}

std::string repeat_command(const Arguments& arguments) {
  const std::set<std::string> with_value{"--out", "--threads", "--shard", "--slurm", "--sbatch"};
  const std::set<std::string> switches{"--overwrite", "--quiet", "--dry-run", "--strict"};
  std::vector<std::string> words{"epitie"};
  for (std::size_t i = 0; i < arguments.typed.size(); ++i) {
    const std::string& word = arguments.typed[i];
    if (with_value.contains(word)) {
      ++i;
    } else if (!switches.contains(word) && !with_value.contains(word.substr(0, word.find('=')))) {
      words.push_back(word);
    }
  }
  return shell_words(words);
}

void save_results(Results results, ResultFolder& folder) {
  results.facts.emplace("version", version());
  if (results.files.contains("scenario.toml")) study::make_portable(results, folder.inputs());
  results.files["report.html"] = report::page(results);
  folder.write(results);
  std::fflush(stdout);
  fmt::print(stderr, "Results are in {}\n", folder.path().string());
}

void deliver(Results results, const Arguments& arguments) {
  if (results.facts.contains("columns")) print_columns(split(results.facts.at("columns"), '\n'));
  print_warnings(results.warnings);
  const std::optional<std::string> out = arguments.text("--out");
  if (!out) return;
  ResultFolder folder(
      *out, {.identity = identity_of(results), .overwrite = arguments.has("--overwrite")});
  results.facts.emplace("command", repeat_command(arguments));
  save_results(std::move(results), folder);
}

}  // namespace epitie::cli
