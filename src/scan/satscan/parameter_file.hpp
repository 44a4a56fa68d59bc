#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie::scan {

/// The lines of a text file in any encoding, trimmed.
std::vector<std::string> read_lines(const std::string& path, const ReadOptions& options);

/// The KEY=VALUE lines of a .prm file. Keys match in any letter case.
class ParameterFile {
 public:
  ParameterFile(std::string path, const ReadOptions& options);

  /// Each of these marks its key as understood. An empty value counts as absent.
  std::optional<std::string> text(std::string_view key);
  /// As `text`, without a comment that follows the value.
  std::optional<std::string> word(std::string_view key);
  double number(std::string_view key, double fallback, Range range);
  std::int64_t whole(std::string_view key, std::int64_t fallback, Range range);
  bool flag(std::string_view key);
  /// Whether an option is present with a value other than these. Marks it as understood.
  bool differs(std::string_view key, const std::vector<std::string>& values);
  /// Every key that has a value, as it is written.
  std::vector<std::string> keys() const;
  /// Such as "OutputShapefiles=y", for an option that is present.
  std::string setting(std::string_view key) const;
  /// A file that must be named. It is looked for beside the .prm file if it is not where stated.
  std::string file(std::string_view key, std::vector<std::string>& warnings);

  /// Notes an option as unsupported unless it is absent or has one of the values.
  void allow_only(std::string_view key, const std::vector<std::string>& values,
                  std::string_view feature);
  /// Notes an option that is present as unsupported.
  void object_to(std::string_view key, std::string problem);
  /// Refuses, in one message, every unsupported option and every one that nothing asked for. One
  /// of those that is switched off only gets a warning.
  void finish();
  [[noreturn]] void refuse(std::string_view key, std::string_view wanted) const;

  void warn(std::string_view problem);
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Entry {
    std::string key;
    std::string value;
    std::size_t line = 0;
    bool known = false;
    std::string problem;
  };

  void screen_unknown_keys();

  std::string path_;
  std::map<std::string, Entry> entries_;
  std::vector<std::string> asked_;  ///< the keys that epitie knows, for suggestions
  std::vector<std::string> warnings_;
};

/// Passes the options that ask for nothing but a circular, purely spatial scan, and notes the rest.
void screen_options(ParameterFile& file);

}  // namespace epitie::scan
