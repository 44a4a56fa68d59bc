#include "survey/input/roles.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"

namespace epitie::survey {

std::optional<std::string> Roles::find(const std::vector<std::string>& names) const {
  std::vector<std::string> candidates;
  for (const std::string& name : names) {
    if (const auto own = renamed_.find(name); own != renamed_.end())
      candidates.push_back(own->second);
  }
  // A column that the user gave another role no longer plays the one that its name suggests.
  for (const std::string& name : names) {
    const auto claims = [&](const auto& entry) { return lower(entry.second) == name; };
    if (std::none_of(renamed_.begin(), renamed_.end(), claims)) candidates.push_back(name);
  }
  for (const std::string& candidate : candidates) {
    if (table_.find(candidate) != nullptr) return candidate;
    if (const Column* column = find_by_plain_name(table_, candidate)) return column->name;
  }
  return std::nullopt;
}

std::string Roles::need(const std::vector<std::string>& names) const {
  if (const std::optional<std::string> found = find(names)) return *found;
  throw InputError("{} has no column \"{}\"; its columns are: {}. Name yours with --column {}=NAME",
                   name_of(table_), join(names, "\" or \""), join(table_.names()), names.front());
}

void check_column_names(const ColumnNames& renamed, const std::vector<std::string>& known,
                        const std::vector<const Table*>& tables) {
  for (const auto& [name, own] : renamed) {
    if (std::find(known.begin(), known.end(), name) == known.end()) {
      throw InputError("--column {}={}: \"{}\" is not one of {}", name, own, name, join(known));
    }
    std::vector<std::string> found;
    bool present = false;
    for (const Table* table : tables) {
      present = present || table->find(own) != nullptr;
      found.push_back(fmt::format("{} has: {}", table->source, join(table->names())));
    }
    if (!present) {
      throw InputError("--column {}={}: there is no such column; {}", name, own, join(found, "; "));
    }
  }
}

}  // namespace epitie::survey
