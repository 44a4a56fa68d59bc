#pragma once

#include <string>

#include "io/tables/table_reader.hpp"
#include "scan/search/clusters.hpp"

namespace epitie::scan {

struct SatscanAnalysis {
  Places places;
  Search search;
};

/// A SaTScan parameter file (.prm) and the data files that it names. Options that this scan does
/// not have are refused by name.
SatscanAnalysis read_satscan(const std::string& path, const ReadOptions& options = {});

}  // namespace epitie::scan
