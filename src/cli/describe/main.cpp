// A build step: writes the man page and the shell completion.

#include <fstream>
#include <iostream>

#include "cli/describe/describe.hpp"

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: epitie_describe MAN_PAGE COMPLETION\n";
    return 2;
  }
  const std::vector<epitie::cli::Command> commands = epitie::cli::all_commands();
  std::ofstream page(argv[1]);
  std::ofstream completion(argv[2]);
  page << epitie::cli::man_page(commands);
  completion << epitie::cli::bash_completion(commands);
  page.close();
  completion.close();
  return page && completion ? 0 : 1;
}
