#pragma once

#include <set>
#include <string>
#include <vector>

#include "study/calibration/targets/fields.hpp"

namespace epitie::study {

struct EntryTargets {
  std::vector<Target> targets;
  std::string reading;  ///< which columns of its file were taken, if it has one
};

/// Reads one entry of `calibration.targets`, and adds its file to `files`.
EntryTargets read_entry(const TargetFields& fields, std::set<std::string>& files,
                        const TableReader& tables);

}  // namespace epitie::study
