#pragma once

#include <optional>
#include <string>
#include <vector>

#include "population/population.hpp"

namespace epitie {

struct AgeFile {
  struct Row {
    std::optional<bool> male;  ///< nothing if it is of both sexes
    AgeShare band;
  };
  std::vector<Row> rows;
  bool warned_of_overlaps = false;
};

/// The table at `path`, which `population.ages` names. An open band ends at `exit_age`.
AgeFile read_age_file(const ParameterReader& in, const std::string& path, double exit_age);

}  // namespace epitie
