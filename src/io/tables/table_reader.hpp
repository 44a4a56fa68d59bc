#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "core/passed_reader.hpp"
#include "core/table.hpp"

namespace epitie {

/// A file past any of these is refused.
struct ReadLimits {
  std::size_t rows = 10'000'000;
  std::size_t columns = 32'767;
  std::size_t cells = 200'000'000;
  std::size_t bytes = std::size_t{1} << 30;  ///< as stored, and once unpacked
};

/// Column names here match in any letter case, and with other spaces, accents or units.
struct ReadOptions {
  /// Columns that must be there. If this or `optional` names any, no others are read.
  std::vector<std::string> required;
  std::vector<std::string> optional;
  /// Columns kept as they are written, so that the id "007" does not become 7.
  std::vector<std::string> as_text;
  /// Columns of a Stata or SPSS file whose codes give way to their value labels.
  std::vector<std::string> as_labels;

  std::string sheet;     ///< of a workbook; the first if empty
  std::string encoding;  ///< such as "windows-1250"; found from the file if empty
  char decimal = 0;      ///< '.' or ','; found from the file if 0
  ReadLimits limits;
  /// Receives what the reader skipped or assumed. Without it, a doubtful encoding is refused.
  std::vector<std::string>* warnings = nullptr;
  /// Rows of totals stay, for a caller that tells them from their parts: "Total" may be both sexes.
  bool keep_totals = false;
  /// What the user says codes mean, such as "hiv: 1=positive, 2=negative, 99=missing".
  std::vector<std::string> codes;
};

/// Reads delimited text, an .xlsx workbook, a Stata, SPSS or SAS file, or a zip archive of one of
/// these; the contents decide which. A column is numbers if every cell is a number or missing, and
/// otherwise text. Dates come as text, for `read_dates`. `path` may start with "builtin:".
Table read_table(const std::string& path, const ReadOptions& options = {});

/// Reads with `reader`, or as delimited text if that is empty or the file is built in.
Table read_table_with(const TableReader& reader, const std::string& path,
                      const ReadOptions& options = {});

/// As `read_table`, from a file's bytes. `name` is for messages.
Table parse_table(std::string_view bytes, const std::string& name, const ReadOptions& options = {});

/// Does `work`, which reads into `warnings`. If it refuses its input, the error lists them too:
/// what the reader assumed, such as which sheet to read, may be the cause.
template <typename Work>
auto explain_refusal(const std::vector<std::string>& warnings, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    std::string message = error.what();
    for (const std::string& warning : warnings) message += "\nnote: " + warning;
    throw InputError("{}", message);
  }
}

}  // namespace epitie
