#include "study/execution/input_watch.hpp"

#include "core/error.hpp"
#include "core/random.hpp"
#include "io/files.hpp"

namespace epitie::study {
namespace {

bool has_checksum(const std::string& path, std::uint64_t checksum) {
  try {
    return file_checksum(path) == checksum;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::uint64_t file_checksum(const std::string& path) { return stable_hash(read_file(path)); }

InputWatch::InputWatch(const std::set<std::string>& files) {
  for (const std::string& file : files) {
    if (!file.starts_with("builtin:")) checksums_[file] = file_checksum(file);
  }
}

void InputWatch::check() const {
  for (const auto& [file, checksum] : checksums_) {
    if (has_checksum(file, checksum)) continue;
    throw RunError(
        "{} changed, or went missing, while the study ran. Restore it, and the same command "
        "carries on",
        file);
  }
}

}  // namespace epitie::study
