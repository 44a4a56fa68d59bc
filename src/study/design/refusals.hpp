#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/value.hpp"

namespace epitie::study {

/// Throws an InputError that names the file, the line, the key and its value.
[[noreturn]] void refuse(const std::string& key, const Value& value, std::string_view problem);
/// Refuses anything but a table, and any entry of it that is not among `known`, if that names any.
void expect_table(const std::string& key, const Value& table,
                  const std::vector<std::string>& known = {});
/// The end of a message about a name that is not among `known`.
std::string suggest(const std::string& name, const std::vector<std::string>& known);

}  // namespace epitie::study
