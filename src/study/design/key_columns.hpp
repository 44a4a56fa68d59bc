#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "core/passed_reader.hpp"
#include "core/table.hpp"

namespace epitie::study {

/// The row of the parameter table that a key is, or lies under as a group does; or null. The key
/// may be an alternative's own.
const ParameterInfo* parameter_of(const std::string& key,
                                  const std::vector<ParameterInfo>& parameters);

/// A column of rows or draws, with what its header says.
struct KeyColumn {
  const Column* column = nullptr;
  std::string key;
  double scale = 1;  ///< for its plain numbers
  std::string unit;  ///< to go after them, such as "days"
  bool is_known = false;

  /// Such as "art.coverage (divided by 100)".
  std::string role() const;
  /// A cell as a value of the key.
  Value at(const Table& table, std::size_t row) const;
};

/// Finds the key that a header means: "ART coverage (%)" is art.coverage, in hundredths.
class KeyNames {
 public:
  /// Takes each header as it is written.
  KeyNames() = default;
  /// The names that users give, as to layers, are those in `scenario`.
  KeyNames(std::vector<ParameterInfo> parameters, const Value& scenario);

  KeyColumn read(const Table& table, const Column& column) const;

 private:
  void add(const std::vector<std::string>& pattern, std::size_t depth, const std::string& key,
           const Value* written);
  std::string spelt(const std::string& name) const;

  std::vector<ParameterInfo> parameters_;
  std::map<std::string, std::vector<std::string>> keys_;  // by `name_key`
};

/// Whether a column of rows or draws is called "notes" or the like.
bool holds_remarks(const Column& column);

/// Reads a table of rows or draws. The columns `labels` are kept as they are written.
Table read_key_table(const TableReader& tables, const std::string& path,
                     const std::vector<std::string>& labels, std::vector<std::string>& warnings);

}  // namespace epitie::study
