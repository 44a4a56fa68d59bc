#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters/parameter.hpp"

namespace epitie::cli {

struct Option {
  std::string name;   ///< "--out", or "SCENARIO" for a positional argument
  std::string value;  ///< what it takes, such as "DIR"; empty for a switch or a positional
  std::string help;
  bool required = false;
  bool repeats = false;
};

/// What the user typed, by option name.
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;
  std::vector<std::string> typed;  ///< the whole command line, after the program's name

  bool has(const std::string& name) const { return given.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  std::optional<std::string> text(const std::string& name) const;
  std::optional<double> number(const std::string& name, Range range) const;
  std::optional<std::int64_t> whole(const std::string& name, Range range) const;
};

/// A command as data, from which the parser, the help, the man page and completion are made.
/// Each file `commands/NAME.cpp` defines `Command NAME_command()`.
struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;
  std::function<void(const Arguments&)> action;
  std::vector<Command> subcommands;
};

std::vector<Command> all_commands();

}  // namespace epitie::cli
