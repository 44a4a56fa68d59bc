#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "core/results.hpp"
#include "io/tables/meaning/column_reader.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie::survey {

/// `options` for reading only the columns of `names` that are not empty. A command that takes a
/// `weight` also gets that column, or those that look like weights, for `add_weights`.
ReadOptions only_columns(ReadOptions options, std::vector<std::string> names,
                         const std::optional<std::string>& weight);

/// Gathers the columns that the user named, each read as its role asks, in a table of plain numbers
/// and words. They go by the names that the user typed. An empty name is passed over, and a column
/// with two roles is read for the first.
class NamedColumns {
 public:
  explicit NamedColumns(const Table& data);

  void add_numbers(const std::string& name, const std::string& role, Range range = {});
  void add_answers(const std::string& name, const std::string& role);
  /// Answers that say whether a partnership has ended.
  void add_events(const std::string& name);
  /// Answers if its words or labels are such, and otherwise numbers.
  void add_measure(const std::string& name, const std::string& role);
  /// Groups, in words where the codes have labels.
  void add_levels(const std::string& name, const std::string& role);
  /// The same, but a number stays a number.
  void add_factor(const std::string& name, const std::string& role);
  /// Such as clusters: cells that only tell units apart.
  void add_names(const std::string& name, const std::string& role);
  /// Returns the name to use: empty for no weights, which "none" also asks for. With an empty name,
  /// it warns of a column that looks like weights.
  std::string add_weights(const std::string& name);

  const Table& table() const& { return table_; }
  Table table() && { return std::move(table_); }
  ColumnReader& reader() { return reader_; }
  /// Says which columns were taken, and what the reader warns of.
  void report(Results& results) const;

 private:
  /// The column, or null if there is nothing more to read.
  const Column* take(const std::string& name, const std::string& role);

  ColumnReader reader_;
  Table table_;
};

}  // namespace epitie::survey
