#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "platform/open_file.hpp"

namespace epitie::cli {
namespace {

constexpr int bad_input = 2;
constexpr int other_failure = 1;

std::string examples_text(const std::vector<std::string>& examples) {
  return examples.empty() ? "" : "Examples:\n  " + join(examples, "\n  ");
}

void add_option(CLI::App& app, const Option& option) {
  const bool is_switch = option.name.starts_with('-') && option.value.empty();
  CLI::Option* added = is_switch
                           ? app.add_flag(option.name, option.help)
                           : app.add_option(option.name, option.help)->type_name(option.value);
  added->required(option.required);
  if (!option.repeats) return;
  added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  // A flag is repeated for each value, so that it cannot swallow a positional argument.
  if (!option.name.starts_with('-')) added->expected(1, -1)->allow_extra_args();
}

void add_command(CLI::App& parent, const Command& command, const std::vector<std::string>& typed) {
  CLI::App* app = parent.add_subcommand(command.name, command.summary);
  app->footer(examples_text(command.examples));
  for (const Option& option : command.options) add_option(*app, option);
  for (const Command& inner : command.subcommands) add_command(*app, inner, typed);
  if (!command.action) {
    app->require_subcommand(1);
    return;
  }
  app->callback([app, &command, &typed] {
    Arguments arguments{.typed = typed};
    for (const Option& option : command.options) {
      const CLI::Option* parsed = app->get_option(option.name);
      if (parsed->count() > 0) arguments.given[option.name] = parsed->results();
    }
    command.action(arguments);
    fail_if_strict(arguments);
  });
}

void check_command_name(const std::vector<Command>& commands, const std::string& word) {
  if (word.starts_with('-')) return;
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == word) return;
    names.push_back(command.name);
  }
  const std::optional<std::string> nearest = nearest_word(word, names);
  throw InputError("unknown command \"{}\"; {}", word,
                   nearest ? "did you mean \"" + *nearest + "\"?" : "try one of " + join(names));
}

int dispatch(int argc, char** argv) {
  const std::vector<std::string> typed(argv + 1, argv + argc);
  const std::vector<Command> commands = all_commands();
  CLI::App app("HIV epidemics on sexual partnership networks.", "epitie");
  app.set_version_flag("--version", fmt::format("epitie {}", version()));
  app.require_subcommand(1);
  std::vector<std::string> examples;
  for (const Command& command : commands) {
    add_command(app, command, typed);
    if (!command.examples.empty()) examples.push_back(command.examples.front());
  }
  app.footer(examples_text(examples));
  if (typed.empty()) {
    std::cerr << app.help();
    return bad_input;
  }
  check_command_name(commands, typed.front());
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.exit(error) != 0) return bad_input;
  }
  finish_standard_output();
  return 0;
}

}  // namespace
}  // namespace epitie::cli

int main(int argc, char** argv) {
  try {
    return epitie::cli::dispatch(argc, argv);
  } catch (const epitie::InputError& error) {
    std::fprintf(stderr, "epitie: %s\n", error.what());
    return epitie::cli::bad_input;
  } catch (const std::bad_alloc&) {
    std::fputs("epitie: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "epitie: %s\n", error.what());
  }
  return epitie::cli::other_failure;
}
