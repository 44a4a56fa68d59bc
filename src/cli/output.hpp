#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/results.hpp"
#include "io/results/result_folder.hpp"

namespace epitie::cli {

/// `options`, then `--out`, `--overwrite` and `--strict`.
std::vector<Option> with_output_options(std::vector<Option> options);

/// A number for people to read: whole numbers in full, others to `digits` significant digits.
std::string readable(double number, int digits = 4);
/// A table in aligned columns. Rows past `max_rows` are counted, not shown.
std::string format_table(const Table& table, std::size_t max_rows = 40);
void print_table(const Table& table, std::size_t max_rows = 40);
/// The sentence that says whom and when the results are of, if they have one.
void print_about(const Results& results);
/// Says which column of each file played which role, each line once.
void print_columns(const std::vector<std::string>& lines);
/// To standard error, each once.
void print_warnings(const std::vector<std::string>& warnings);
/// Under `--strict`, prints the warnings, and refuses to go on if any has been printed.
void stop_if_strict(const std::vector<std::string>& warnings, const Arguments& arguments);
/// Under `--strict`, fails a command that has finished if it printed any warning.
void fail_if_strict(const Arguments& arguments);
/// Text with its control characters replaced, so that a file cannot steer the terminal.
std::string printable(std::string text);

/// Words as a POSIX shell reads them back.
std::string shell_words(const std::vector<std::string>& words);
/// The command as typed, without the options that do not change results, such as `--out`.
std::string repeat_command(const Arguments& arguments);

/// Writes every file of the results, and says where. All commands' folders are written here.
void save_results(Results results, ResultFolder& folder);
/// Ends a command: prints the warnings, and saves the results if `--out` was given.
void deliver(Results results, const Arguments& arguments);

}  // namespace epitie::cli
