#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scan/satscan/parameter_file.hpp"

namespace epitie::scan {

struct DataLayout {
  std::vector<std::string> names;  ///< of the fields that every line has; the first is the id
  bool dated = false;              ///< a date may follow them
};

struct DataFile {
  Table table;                    ///< as text
  std::array<Column, 2> further;  ///< the next fields of each line, empty if it has none
  std::optional<double> plane_unit_km;
};

/// Marks a key such as CaseFile as understood, with the import wizard's keys for it.
void accept_data_keys(ParameterFile& file, const std::string& key);

/// The file that such a key names: SaTScan's own format, or the CSV, dBase or shape file that the
/// wizard's keys describe. `options.warnings` must be set.
DataFile read_data_file(ParameterFile& file, std::string_view key, const DataLayout& layout,
                        const ReadOptions& options);

}  // namespace epitie::scan
