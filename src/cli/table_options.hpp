#pragma once

#include <vector>

#include "cli/command.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie::cli {

/// `options`, then `--sheet`, `--encoding`, `--decimal` and `--codes`, for a command that reads
/// tables.
std::vector<Option> with_table_options(std::vector<Option> options);

/// What those options say.
ReadOptions read_options(const Arguments& arguments);

/// The place of an option's value among `choices`, if it was given.
std::optional<std::size_t> chosen(const Arguments& arguments, const std::string& option,
                                  const std::vector<std::string>& choices);

}  // namespace epitie::cli
