#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace epitie {

struct CommandResult {
  std::string last_line;  ///< of its standard output
  bool found = true;
  bool failed = false;
};

/// Runs a line of the shell and waits for it; nothing if no shell could be started.
std::optional<CommandResult> run_shell(const std::string& line);

std::filesystem::path own_program();
/// Whether this is a fork, as R's mclapply makes, of a process that had already asked. Ask before
/// using oneTBB: its threads are gone in a fork, with any locks that they held, so it may hang.
bool forked_after_threads();
bool messages_go_to_terminal();

}  // namespace epitie
