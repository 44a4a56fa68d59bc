#pragma once

#include <map>
#include <string>
#include <string_view>

namespace epitie {

/// The contents of the folder `scenarios/`, which is built into the program, by relative path.
const std::map<std::string_view, std::string_view>& builtin_files();

/// A file's bytes. A path such as "builtin:data/ghana.csv" names one of `builtin_files`.
std::string read_file(const std::string& path, std::size_t max_bytes = std::size_t{1} << 31);

}  // namespace epitie
