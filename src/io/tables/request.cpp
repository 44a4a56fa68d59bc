#include "io/tables/request.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {

bool listed(const std::vector<std::string>& list, std::string_view name) {
  if (list.empty()) return false;
  const Header header(name);
  return std::any_of(list.begin(), list.end(), [&](const std::string& each) {
    return each == name || header.answers_to(name_key(each));
  });
}

bool Request::wants(std::string_view column) const {
  return (options.required.empty() && options.optional.empty()) ||
         listed(options.required, column) || listed(options.optional, column);
}

void Request::check_header(const std::vector<std::string>& names) const {
  for (const std::string& needed : options.required) {
    const auto answers = [key = name_key(needed), &needed](const std::string& each) {
      return each == needed || Header(each).answers_to(key);
    };
    if (std::ranges::any_of(names, answers)) continue;
    throw InputError("{} has no column \"{}\"; its columns are: {}", name, needed,
                     join_some(names));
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
