#include "platform/process.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>

namespace epitie {

std::optional<CommandResult> run_shell(const std::string& line) {
  constexpr int not_found = 127;
  std::FILE* pipe = ::popen(line.c_str(), "r");
  if (pipe == nullptr) return std::nullopt;
  CommandResult result;
  for (std::array<char, 256> read{}; std::fgets(read.data(), read.size(), pipe) != nullptr;) {
    result.last_line = read.data();
  }
  const int status = ::pclose(pipe);
  result.found = !(WIFEXITED(status) && WEXITSTATUS(status) == not_found);
  result.failed = status != 0;
  return result;
}

std::filesystem::path own_program() { return std::filesystem::read_symlink("/proc/self/exe"); }

bool forked_after_threads() {
  static const pid_t first_to_ask = ::getpid();
  return ::getpid() != first_to_ask;
}

bool messages_go_to_terminal() { return ::isatty(STDERR_FILENO) == 1; }

}  // namespace epitie
