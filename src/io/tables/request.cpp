#include "io/tables/request.hpp"

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {

NameList::NameList(const std::vector<std::string>& names)
    : names_(names), exact_(names.begin(), names.end()) {
  for (const std::string& name : names) keys_.insert(name_key(name));
  keys_.erase("");
}

bool NameList::has(std::string_view column) const {
  if (names_.empty()) return false;
  if (exact_.contains(column)) return true;
  const Header header(column);
  return keys_.contains(header.whole) || keys_.contains(header.bare);
}

std::vector<bool> NameList::among(const std::vector<std::string>& columns) const {
  std::vector<bool> meant(columns.size());
  if (names_.empty()) return meant;
  const std::unordered_set<std::string_view> written(columns.begin(), columns.end());
  std::vector<std::string> inexact;
  for (const std::string& name : names_) {
    if (!written.contains(name)) inexact.push_back(name);
  }
  const NameList loose(inexact);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    meant[i] = exact_.contains(columns[i]) || loose.has(columns[i]);
  }
  return meant;
}

const std::string* NameList::absent_from(const std::vector<std::string>& columns) const {
  if (names_.empty()) return nullptr;
  const std::unordered_set<std::string_view> written(columns.begin(), columns.end());
  std::unordered_set<std::string> keys;
  for (const std::string& name : names_) {
    if (written.contains(name)) continue;
    for (std::size_t i = keys.empty() ? 0 : columns.size(); i < columns.size(); ++i) {
      const Header header(columns[i]);
      keys.insert({header.whole, header.bare});
    }
    const std::string key = name_key(name);
    if (key.empty() || !keys.contains(key)) return &name;
  }
  return nullptr;
}

bool listed(const std::vector<std::string>& list, std::string_view name) {
  return !list.empty() && NameList(list).has(name);
}

bool Request::wants(std::string_view column) const {
  return (options.required.empty() && options.optional.empty()) || required.has(column) ||
         optional.has(column);
}

std::vector<bool> Request::wanted_among(const std::vector<std::string>& names) const {
  const bool all = options.required.empty() && options.optional.empty();
  std::vector<bool> wanted = required.among(names);
  const std::vector<bool> also = optional.among(names);
  for (std::size_t i = 0; i < names.size(); ++i) wanted[i] = all || wanted[i] || also[i];
  return wanted;
}

void Request::check_header(const std::vector<std::string>& names) const {
  if (const std::string* absent = required.absent_from(names)) {
    throw InputError("{} has no column \"{}\"; its columns are: {}", name, *absent,
                     join_some(names));
  }
  const std::vector<bool> wanted = wanted_among(names);
  std::unordered_set<std::string_view> seen;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (wanted[i] && !seen.insert(names[i]).second) {
      throw InputError("{} has two columns named \"{}\"; give each its own name", name,
                       shortened(names[i]));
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
