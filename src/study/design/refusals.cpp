#include "study/design/refusals.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie::study {

void refuse(const std::string& key, const Value& value, std::string_view problem) {
  std::string shown = " = " + value.to_toml();
  if (shown.size() > 100) shown.clear();
  throw InputError("{}{}{}{} {}", value.where(), value.source ? ": " : "", key, shown, problem);
}

std::string suggest(const std::string& name, const std::vector<std::string>& known) {
  const std::optional<std::string> nearest = nearest_word(name, known);
  return fmt::format("{}the choices are: {}", nearest ? "did you mean \"" + *nearest + "\"? " : "",
                     known.empty() ? "(none)" : join(known));
}

void expect_table(const std::string& key, const Value& table,
                  const std::vector<std::string>& known) {
  if (!table.entries()) refuse(key, table, "should be a table of keys");
  for (const auto& [name, value] : *table.entries()) {
    if (known.empty() || std::count(known.begin(), known.end(), name) > 0) continue;
    refuse(fmt::format("{}.{}", key, name), value, "is an unknown key; " + suggest(name, known));
  }
}

}  // namespace epitie::study
