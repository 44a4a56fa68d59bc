#pragma once

#include <string>

#include "core/results.hpp"

namespace epitie::survey {

/// Names of columns; all but `of` may be empty.
struct MeanOptions {
  std::string of;
  std::string by;
  std::string weight;
  std::string strata;
  std::string cluster;
};

/// The table `means`: a weighted mean with its design-based error, overall or for each group.
Results means(const Table& given, const MeanOptions& named);

}  // namespace epitie::survey
