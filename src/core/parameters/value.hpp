#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "core/units.hpp"

namespace epitie {

/// Where settings came from, for messages and for resolving relative paths.
struct Source {
  std::string name;       ///< a file's name, or "--set"
  std::string directory;  ///< what its paths are relative to
};

/// A scenario, or any part of one: TOML's data model, with tables in the order written.
class Value {
 public:
  using List = std::vector<Value>;
  using Entries = std::vector<std::pair<std::string, Value>>;

  Value() : data_(Entries{}) {}
  Value(bool flag) : data_(flag) {}
  Value(int whole) : data_(std::int64_t{whole}) {}
  Value(std::int64_t whole) : data_(whole) {}
  Value(double number) : data_(number) {}
  Value(const char* text) : data_(std::string(text)) {}
  Value(std::string text) : data_(std::move(text)) {}
  Value(List list) : data_(std::move(list)) {}
  Value(Entries entries) : data_(std::move(entries)) {}

  /// Each is null when the value is of another type.
  const bool* flag() const { return std::get_if<bool>(&data_); }
  const std::int64_t* whole() const { return std::get_if<std::int64_t>(&data_); }
  const std::string* text() const { return std::get_if<std::string>(&data_); }
  const List* list() const { return std::get_if<List>(&data_); }
  const Entries* entries() const { return std::get_if<Entries>(&data_); }
  std::optional<double> number() const;
  /// A plain number, or text such as "975 days".
  std::optional<Quantity> quantity() const;
  /// A table with `years` and `values`, or with `schedule` (a file).
  bool is_schedule() const;

  /// The entry with exactly this name, or null.
  const Value* child(std::string_view name) const;
  /// The value at a dotted key, or null. A number picks from a list, counting from 1.
  const Value* find(std::string_view key) const;
  /// Adds or replaces the entry with exactly this name.
  void put(std::string_view name, Value value);
  /// Removes and returns the entry with exactly this name.
  std::optional<Value> take(std::string_view name);

  /// Lays `other` over this table, as `extends` does. Tables merge; "none" removes a key; a table
  /// of groups keeps a plain value or schedule under it as `other`, and a schedule keeps any value
  /// under it as `before`.
  void merge(const Value& other);
  /// Merges one value at a dotted key, as `--set` and sweeps do.
  void set(std::string_view key, const Value& value);

  /// As an inline TOML value that reads back exactly.
  std::string to_toml() const;
  /// Such as "ghana.toml:12"; empty when unknown.
  std::string where() const;
  /// Compares contents, not where they came from.
  bool operator==(const Value& other) const;

  std::shared_ptr<const Source> source;
  std::uint32_t line = 0;
  /// Counts the changes laid over a scenario: the one that first gave this entry, and the last one
  /// that set it. A later layer's group takes in the earlier groups inside it.
  int layer = 0;
  int last_layer = 0;

 private:
  void merge_entry(std::string_view name, const Value& other);
  void set_path(const std::vector<std::string>& path, std::size_t depth, const Value& value);

  std::variant<bool, std::int64_t, double, std::string, List, Entries> data_;
};

/// Whether a name is one of a schedule's own keys, such as `values`.
bool is_schedule_field(std::string_view name);
/// A name as one part of a TOML key: quoted unless it is bare.
std::string toml_key(std::string_view name);
/// The parts of a dotted key. Double quotes protect dots.
std::vector<std::string> key_parts(std::string_view key);

}  // namespace epitie
