#pragma once

#include <cstdint>
#include <string>
#include <unordered_set>
#include <vector>

namespace epitie::study {

/// Warnings, each once, with the scenarios that gave them.
class WarningList {
 public:
  /// `scenario` describes where it arose, and is empty for a lone scenario.
  void add(const std::string& message, const std::string& scenario);
  void append_to(std::vector<std::string>& warnings) const;

 private:
  struct Entry {
    std::string form;  ///< the message without its numbers
    std::string message;
    std::string first;
    std::unordered_set<std::uint64_t> others;  ///< hashes of the other scenarios
    bool varies = false;
  };
  std::vector<Entry> entries_;
  std::size_t left_out_ = 0;
};

}  // namespace epitie::study
