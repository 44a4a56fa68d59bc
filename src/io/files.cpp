#include "io/files.hpp"

#include "core/error.hpp"
#include "platform/open_file.hpp"

namespace epitie {

std::string read_file(const std::string& path, std::size_t max_bytes) {
  if (constexpr std::string_view prefix = "builtin:"; path.starts_with(prefix)) {
    std::string_view name = std::string_view(path).substr(prefix.size());
    if (name.starts_with('/')) name.remove_prefix(1);
    const auto found = builtin_files().find(name);
    if (found == builtin_files().end()) throw InputError("there is no built-in file \"{}\"", name);
    return std::string(found->second);
  }
  return read_whole_file(path, max_bytes);
}

}  // namespace epitie
