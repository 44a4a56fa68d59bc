#include "io/tables/request.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie::tables {

bool listed(const std::vector<std::string>& list, std::string_view name) {
  const std::string wanted = lower(name);
  return std::any_of(list.begin(), list.end(), [&](const std::string& each) {
    return each.size() == wanted.size() && lower(each) == wanted;
  });
}

bool Request::wants(std::string_view column) const {
  return (options.required.empty() && options.optional.empty()) ||
         listed(options.required, column) || listed(options.optional, column);
}

void Request::check_header(const std::vector<std::string>& names) const {
  for (const std::string& needed : options.required) {
    if (listed(names, needed)) continue;
    throw InputError("{} has no column \"{}\"; its columns are: {}", name, needed, join(names));
  }
  std::set<std::string_view> seen;
  for (const std::string& each : names) {
    if (wants(each) && !seen.insert(each).second) {
      throw InputError("{} has two columns named \"{}\"; give each its own name", name, each);
    }
  }
}

void Request::check_size(std::size_t rows, std::size_t columns) const {
  const auto check = [&](std::size_t count, std::size_t limit, std::string_view what) {
    if (count > limit) throw InputError("{} is over the limit of {} {}", name, limit, what);
  };
  check(rows, options.limits.rows, "rows");
  check(columns, options.limits.columns, "columns");
  check(rows * columns, options.limits.cells, "cells");
}

void Request::warn(const std::string& message) const {
  if (options.warnings != nullptr) options.warnings->push_back(name + ": " + message);
}

}  // namespace epitie::tables
