#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/table.hpp"

namespace epitie {

/// What any command hands to the terminal, the result folder, the report, the explorer or R.
struct Results {
  std::string kind;  ///< the command, such as "run", "scan" or "survey mean"
  std::string title;
  std::map<std::string, Table> tables;       ///< "summary" is written as summary.csv
  std::map<std::string, std::string> files;  ///< other files, by name
  std::map<std::string, std::string> facts;  ///< short notes for the report, such as the model
  std::vector<std::string> warnings;
};

/// Adds a line to the fact "columns", which says which column of each file played which role.
inline void note_columns(Results& results, const std::string& line) {
  if (line.empty()) return;
  std::string& lines = results.facts["columns"];
  lines.append(lines.empty() ? "" : "\n").append(line);
}

}  // namespace epitie
