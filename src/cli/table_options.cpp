#include "cli/table_options.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie::cli {

std::vector<Option> with_table_options(std::vector<Option> options) {
  options.push_back({"--sheet", "NAME", "The sheet of an .xlsx file; the first by default"});
  options.push_back({"--encoding", "NAME", "The file's code page, such as windows-1250"});
  options.push_back({"--decimal", "MARK", "point or comma, where the file leaves it in doubt"});
  options.push_back({"--codes", "'COLUMN: CODE=MEANING, ...'",
                     "What codes mean, such as 'hiv: 1=positive, 2=negative, 99=missing'", false,
                     true});
  return options;
}

ReadOptions read_options(const Arguments& arguments) {
  ReadOptions options{.sheet = arguments.text("--sheet").value_or(""),
                      .encoding = arguments.text("--encoding").value_or(""),
                      .codes = arguments.all("--codes")};
  if (const auto mark = chosen(arguments, "--decimal", {"point", "comma"})) {
    options.decimal = *mark == 0 ? '.' : ',';
  }
  return options;
}

std::optional<std::size_t> chosen(const Arguments& arguments, const std::string& option,
                                  const std::vector<std::string>& choices) {
  const std::optional<std::string> value = arguments.text(option);
  if (!value) return std::nullopt;
  const auto found = std::find(choices.begin(), choices.end(), lower(*value));
  if (found != choices.end()) return found - choices.begin();
  throw InputError("{} is \"{}\", but takes one of: {}", option, *value, join(choices));
}

}  // namespace epitie::cli
