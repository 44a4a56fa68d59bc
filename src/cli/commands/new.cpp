#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "core/text.hpp"
#include "io/scenario/scenario_file.hpp"

namespace epitie::cli {
namespace {

/// The first sentence of the comment that opens a scenario.
std::string opening_sentence(const std::string& text) {
  std::string comment;
  for (const std::string& line : split(text, '\n')) {
    if (!line.starts_with('#')) break;
    comment += std::string(trim(line.substr(1))) + " ";
  }
  return comment.substr(0, comment.find(". "));
}

void print_scenario(const Arguments& arguments) {
  if (const std::optional<std::string> name = arguments.text("NAME")) {
    fmt::print("{}", builtin_scenario_text(*name));
    return;
  }
  Table table({"name", "scenario"});
  for (const std::string& name : builtin_scenarios()) {
    table.add_row({name, opening_sentence(builtin_scenario_text(name))});
  }
  print_table(table, table.rows());
}

}  // namespace

Command new_command() {
  return {.name = "new",
          .summary = "Print a commented copy of a built-in scenario to edit, or list them",
          .options = {{"NAME", "", "The built-in scenario; leave it out for the list"}},
          .examples = {"epitie new ghana > mine.toml", "epitie new"},
          .action = print_scenario};
}

}  // namespace epitie::cli
