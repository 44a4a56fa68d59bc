#pragma once

#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "io/tables/table_reader.hpp"

namespace epitie::tables {

/// Names that a caller gave, to be matched in any letter case, and with other spaces, accents or
/// units. A look-up takes the same time however many they are.
class NameList {
 public:
  explicit NameList(const std::vector<std::string>& names);

  bool has(std::string_view column) const;
  /// Which of a file's columns are meant. A name that one has exactly means no other.
  std::vector<bool> among(const std::vector<std::string>& columns) const;
  /// The first name that no column answers to, or null.
  const std::string* absent_from(const std::vector<std::string>& columns) const;

 private:
  const std::vector<std::string>& names_;
  std::unordered_set<std::string_view> exact_;
  std::unordered_set<std::string> keys_;
};

/// One file being read, with the rules that every format shares.
struct Request {
  std::string name;
  const ReadOptions& options;
  NameList required{options.required};
  NameList optional{options.optional};

  /// Whether a column may be wanted. `wanted_among` has the last word, once all are known.
  bool wants(std::string_view column) const;
  std::vector<bool> wanted_among(const std::vector<std::string>& names) const;
  /// Refuses a header that lacks a required column, or names a wanted one twice.
  void check_header(const std::vector<std::string>& names) const;
  /// Refuses a table past the limits.
  void check_size(std::size_t rows, std::size_t columns) const;
  void warn(const std::string& message) const;
  void warn_of_unused_sheet() const {
    if (!options.sheet.empty()) warn("not a workbook, so the sheet name is unused");
  }
};

/// Whether `name` is in the list, as `NameList::has` finds it.
bool listed(const std::vector<std::string>& list, std::string_view name);

}  // namespace epitie::tables
