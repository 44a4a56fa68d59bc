#pragma once

#include <optional>
#include <string>
#include <vector>

namespace epitie::scan {

enum class CountModel {
  bernoulli,  ///< positives among people tested
  poisson,    ///< cases in a population
};

struct Tally {
  double people = 0;
  double cases = 0;
};

struct Place {
  std::string id;
  double x = 0;  ///< or longitude, in degrees
  double y = 0;  ///< or latitude
  double people = 0;
  double cases = 0;
};

/// Checked data for a scan: ids are distinct, and counts suit the model.
struct Places {
  std::vector<Place> all;
  CountModel model = CountModel::bernoulli;
  bool on_plane = false;
  std::string source;  ///< the file, for titles and messages
  std::vector<std::string> warnings;
  std::optional<double> plane_unit_km;  ///< of x and y, if their file states it
  std::vector<std::string> columns;     ///< for each file, which column played which role
};

}  // namespace epitie::scan
