#include <fmt/core.h>

#include "cli/describe/describe.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "io/scenario/scenario_file.hpp"

namespace epitie::cli {
namespace {

/// One line of text that roff prints as it is, so that it can be pasted into a shell.
std::string roff(const std::string& text) {
  const std::map<char, std::string> escapes{{'\\', "\\e"},  {'-', "\\-"},   {'\'', "\\(aq"},
                                            {'`', "\\(ga"}, {'~', "\\(ti"}, {'^', "\\(ha"},
                                            {'\n', " "}};
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    escaped += escapes.contains(letter) ? escapes.at(letter) : std::string(1, letter);
  }
  return escaped;
}

std::string roff_option(const Option& option) {
  const char font = option.name.starts_with('-') ? 'B' : 'I';
  return fmt::format("\\f{}{}\\fR{}", font, roff(option.name),
                     option.value.empty() ? "" : " \\fI" + roff(option.value) + "\\fR");
}

std::string roff_usage(const Command& command, const std::string& name) {
  std::vector<std::string> words{"\\fB" + roff(name) + "\\fR"};
  bool has_more = false;
  for (const Option& option : command.options) {
    const std::string shown = roff_option(option) + (option.repeats ? "..." : "");
    if (option.required) {
      words.push_back(shown);
    } else if (!option.name.starts_with('-')) {
      words.push_back("[" + shown + "]");
    } else {
      has_more = true;
    }
  }
  if (has_more) words.emplace_back("[\\fIOPTION\\fR]...");
  return join(words, " ");
}

std::string roff_command(const Command& command, const std::string& parent) {
  const std::string name = parent + " " + command.name;
  std::string text = fmt::format(".SS {}\n{}.\n", roff(name), roff(command.summary));
  if (command.action) text += ".PP\n" + roff_usage(command, name) + "\n";
  for (const Option& option : command.options) {
    text += fmt::format(".TP\n{}\n{}\n", roff_option(option), roff(option.help));
  }
  for (const std::string& example : command.examples) {
    text += fmt::format(".PP\n.EX\n$ {}\n.EE\n", roff(example));
  }
  for (const Command& inner : command.subcommands) text += roff_command(inner, name);
  return text;
}

}  // namespace

std::string man_page(const std::vector<Command>& commands) {
  std::string sections;
  for (const Command& command : commands) sections += roff_command(command, "epitie");
  return fmt::format(R"(.TH EPITIE 1 "" "epitie {}" "User Commands"
.nh
.ad l
.SH NAME
epitie \- HIV epidemics on sexual partnership networks
.SH SYNOPSIS
\fBepitie\fR \fICOMMAND\fR [\fIARGUMENT\fR]...
.br
\fBepitie\fR [\fICOMMAND\fR] \fB\-\-help\fR
.br
\fBepitie \-\-version\fR
.SH DESCRIPTION
epitie fits a dynamic partnership network to survey statistics, simulates HIV on it and compares
scenarios. A scenario is a TOML file, or one of these built-in names: {}.
.PP
Results go to standard output and to a folder of CSV files. Messages and progress go to standard
error.
.SH COMMANDS
{}.SH EXIT STATUS
0 for success, 2 for bad input or usage, and 1 for any other failure.
.SH SEE ALSO
The manual is in \fIshare/doc/epitie\fR, under the folder where epitie is installed.
)",
                     version(), roff(join(builtin_scenarios())), sections);
}

}  // namespace epitie::cli
