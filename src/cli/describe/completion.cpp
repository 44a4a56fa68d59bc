#include <fmt/core.h>

#include "cli/describe/describe.hpp"
#include "core/text.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"

namespace epitie::cli {
namespace {

/// The words that a positional argument can be, apart from files.
std::vector<std::string> positional_words(const Command& command, const Option& option) {
  if (option.name == "SCENARIO" || command.name == "new") return builtin_scenarios();
  if (option.name != "MODEL") return {};
  std::vector<std::string> names{"study"};
  for (const Model& model : all_models()) names.push_back(model.name);
  return names;
}

/// Branches of a `case` on the words typed so far. Subcommands come first, as the first match wins.
std::string completion_cases(const Command& command, const std::string& typed) {
  std::string cases;
  std::vector<std::string> words;
  std::vector<std::string> options{"--help"};
  std::vector<std::string> with_value;
  for (const Command& inner : command.subcommands) {
    cases += completion_cases(inner, typed + inner.name + " ");
    words.push_back(inner.name);
  }
  for (const Option& option : command.options) {
    if (option.name.starts_with('-')) {
      options.push_back(option.name);
      if (!option.value.empty()) with_value.push_back(option.name);
    } else {
      for (const std::string& word : positional_words(command, option)) words.push_back(word);
    }
  }
  return cases + fmt::format(
                     "    '{}'*)\n      words='{}'\n      options='{}'\n"
                     "      with_value='{}'\n      files={}\n      ;;\n",
                     typed, join(words, " "), join(options, " "), join(with_value, " "),
                     command.subcommands.empty() ? "yes" : "no");
}

}  // namespace

std::string bash_completion(const std::vector<Command>& commands) {
  const Command program{.options = {{"--version"}}, .subcommands = commands};
  return fmt::format(R"(# shellcheck shell=bash
# Completion of epitie's commands, options and built-in scenarios.
_epitie() {{
  local current=$2 previous=$3 words options with_value files IFS=$' \t\n'
  case "${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
{}  esac
  if [[ " $with_value " == *" $previous "* ]]; then
    words=
  elif [[ $current == -* ]]; then
    words=$options
    files=no
  fi
  mapfile -t COMPREPLY < <(
    compgen -W "$words" -- "$current"
    [[ $files == no ]] || compgen -f -- "$current"
  )
}}
complete -o filenames -F _epitie epitie
)",
                     completion_cases(program, ""));
}

}  // namespace epitie::cli
