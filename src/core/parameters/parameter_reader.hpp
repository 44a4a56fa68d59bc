#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "core/passed_reader.hpp"

namespace epitie {

/// What a reader has to tell the user about one key.
struct Notice {
  std::string key;      ///< in full
  std::string message;  ///< with the file, the line, the key and its value
  /// The key does nothing here. A study warns only if it does nothing wherever it has this value.
  bool idle = false;
  bool at_default = false;  ///< so it asks for nothing
};

/// Declares parameters and reads them in one call:
///
///     hiv.initial_prevalence = in.number({.key = "initial_prevalence", .fallback = 0.01, ...});
///
/// A module's reading function is thus its part of the parameter table. Run on a scenario, it
/// validates and fills a plain struct. Run on `catalogue()`, it lists every key. A key with no
/// fallback is required, unless it is read with an `optional_` function. Copies share one state.
class ParameterReader {
 public:
  /// `scenario` must outlive the reader. `record` keeps `table()` and `used()`, which cost time.
  explicit ParameterReader(const Value& scenario, bool record = true,
                           TableReader tables = every_format());
  /// Reads no scenario: `has` is true, `names` gives one placeholder, and nothing is refused.
  static ParameterReader catalogue();
  bool cataloguing() const;

  /// A reader of the keys under `name`, which is one part of a key.
  ParameterReader section(std::string_view name) const;
  /// Whether the scenario sets this key or has this table.
  bool has(std::string_view key) const;
  /// The names that the user gave the entries of this section, such as the layers of `network`.
  std::vector<std::string> names(std::string_view placeholder) const;

  double number(const Parameter& parameter) const;
  std::int64_t whole(const Parameter& parameter) const;
  Duration duration(const Parameter& parameter) const;
  Rate rate(const Parameter& parameter) const;
  bool flag(const Parameter& parameter) const;
  std::string text(const Parameter& parameter) const;
  std::string choice(const Parameter& parameter, const std::vector<std::string>& choices) const;
  /// A list of quantities, in years or per year; empty when absent.
  std::vector<double> numbers(const Parameter& parameter,
                              Dimension dimension = Dimension::none) const;
  std::optional<double> optional_number(const Parameter& parameter) const;
  std::optional<std::int64_t> optional_whole(const Parameter& parameter) const;
  std::optional<Duration> optional_duration(const Parameter& parameter) const;
  std::optional<Rate> optional_rate(const Parameter& parameter) const;
  std::optional<std::string> optional_text(const Parameter& parameter) const;
  /// A path, resolved against the file that set it.
  std::optional<std::string> optional_file(const Parameter& parameter) const;

  /// A whole list or table, which the caller takes apart with `convert` and `resolve`.
  std::optional<Value> structured(const Parameter& parameter, ParameterType type,
                                  bool varies = false) const;
  /// A checked quantity, in years or per year. `key` is only for messages.
  double convert(std::string_view key, const Value& value, Dimension dimension, Range range) const;
  /// The path that `value` names. It is listed in `files()`, and stands resolved in `used()`.
  std::string resolve(std::string_view key, const Value& value) const;

  /// Refuses the scenario unless `holds`, naming the key. The error waits for `finish`, so that a
  /// misspelt key is reported before its consequences.
  void require(bool holds, std::string_view key, std::string_view problem) const;
  /// Throws at once, naming the file, the line, the key and its value.
  [[noreturn]] void refuse(std::string_view key, std::string_view problem) const;
  /// Warns of a key, which need not be set. The study shows the warning before anything is run.
  void warn(std::string_view key, std::string_view problem) const;
  /// Says that a key, or each key under a table, "has no effect, because `reason`". A study passes
  /// over those that are not set, or are set to their default.
  void ignore(std::string_view key, std::string_view reason) const;
  /// What `warn` and `ignore` were told, once every key is read.
  std::vector<Notice> notices() const;
  /// Says which column of a key's file played which role. It is no warning.
  void note_columns(const std::string& line) const;
  const std::vector<std::string>& noted_columns() const;
  /// Throws for a key that nothing read, or else for the first failed `require`.
  void finish() const;

  /// For the files that keys name.
  const TableReader& table_reader() const;
  std::string full_key(std::string_view key) const;
  /// The whole scenario as given; empty while cataloguing.
  Value scenario() const;
  const std::vector<ParameterInfo>& table() const;
  /// Every value that was read, defaults included.
  const Value& used() const;
  const std::vector<std::string>& files() const;

 private:
  struct State;
  const Value* look_up(const Parameter& parameter, ParameterType type,
                       const std::vector<std::string>& choices = {}, bool varies = false) const;
  std::optional<double> read_quantity(const Parameter& parameter, ParameterType type) const;
  double required(const Parameter& parameter, std::optional<double> value) const;
  std::string message(std::string_view key, const Value* value, std::string_view problem) const;
  void list_idle(const std::string& key, const Value& value, std::string_view reason,
                 std::vector<Notice>& notices) const;
  void check_all_read(const Value& table, const std::string& prefix) const;

  std::shared_ptr<State> state_;
  std::string prefix_;
};

}  // namespace epitie
