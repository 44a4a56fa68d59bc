#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table_reader.hpp"

namespace epitie::tables {

/// One file being read, with the rules that every format shares.
struct Request {
  std::string name;
  const ReadOptions& options;

  bool wants(std::string_view column) const;
  /// Refuses a header that lacks a required column, or names a wanted one twice.
  void check_header(const std::vector<std::string>& names) const;
  /// Refuses a table past the limits.
  void check_size(std::size_t rows, std::size_t columns) const;
  void warn(const std::string& message) const;
  void warn_of_unused_sheet() const {
    if (!options.sheet.empty()) warn("not a workbook, so the sheet name is unused");
  }
};

/// Whether `name` is in the list, in any letter case, and with other spaces, accents or units.
bool listed(const std::vector<std::string>& list, std::string_view name);

}  // namespace epitie::tables
