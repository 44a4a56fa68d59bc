#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace epitie::cli {

/// epitie(1), in the `man` macros of roff.
std::string man_page(const std::vector<Command>& commands);

/// A script that completes commands, options and built-in scenarios in bash.
std::string bash_completion(const std::vector<Command>& commands);

}  // namespace epitie::cli
