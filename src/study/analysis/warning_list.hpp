#pragma once

#include <string>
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
    std::string latest;
    std::size_t others = 0;
    bool varies = false;
  };
  std::vector<Entry> entries_;
  std::size_t left_out_ = 0;
};

}  // namespace epitie::study
