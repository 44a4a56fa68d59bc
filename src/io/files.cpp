#include "io/files.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "core/error.hpp"

namespace epitie {

std::string read_file(const std::string& path, std::size_t max_bytes) {
  if (constexpr std::string_view prefix = "builtin:"; path.starts_with(prefix)) {
    std::string_view name = std::string_view(path).substr(prefix.size());
    if (name.starts_with('/')) name.remove_prefix(1);
    const auto found = builtin_files().find(name);
    if (found == builtin_files().end()) throw InputError("there is no built-in file \"{}\"", name);
    return std::string(found->second);
  }
  const auto unreadable = [&] {
    return InputError("cannot read {}: {}", path, std::generic_category().message(errno));
  };
  const auto check_size = [&](std::size_t bytes) {
    if (bytes > max_bytes) throw InputError("{} is over the limit of {} bytes", path, max_bytes);
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw unreadable();
  std::string bytes;
  std::error_code no_size;  // a pipe has none
  if (const std::size_t size = std::filesystem::file_size(path, no_size); !no_size) {
    check_size(size);
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return bytes;
}

}  // namespace epitie
