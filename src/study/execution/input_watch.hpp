#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace epitie::study {

std::uint64_t file_checksum(const std::string& path);

/// A model reads its files again for each scenario and sample, so one that is edited while a study
/// runs would mix two versions under one record.
class InputWatch {
 public:
  InputWatch() = default;
  explicit InputWatch(const std::set<std::string>& files);

  /// Throws RunError if a file is no longer as it was.
  void check() const;

 private:
  std::map<std::string, std::uint64_t> checksums_;
};

}  // namespace epitie::study
