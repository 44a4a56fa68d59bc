#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "study/options.hpp"

namespace epitie::study {

/// Result tables that grow scenario by scenario, each under the same label columns.
class TableStack {
 public:
  TableStack(std::vector<std::string> labels, const Options& options)
      : labels_(std::move(labels)), options_(options) {}

  /// Adds the rows of `part`. A column that only some parts have is empty in the others' rows.
  void add(const std::string& name, const std::vector<Cell>& labels, Table part);
  /// Moves the tables into the results.
  void finish(Results& results);

 private:
  void overflow(const std::string& name, Table& table);

  std::vector<std::string> labels_;
  const Options& options_;
  std::map<std::string, Table> tables_;
  std::set<std::string> streamed_;
};

}  // namespace epitie::study
