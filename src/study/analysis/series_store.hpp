#pragma once

#include <memory>
#include <vector>

#include "platform/open_file.hpp"

namespace epitie::study {

/// The series of one scenario's runs, until their quantiles are taken. Past `most_held` numbers
/// they go to a temporary file, so that the quantiles stay exact and memory stays bounded.
class SeriesStore {
 public:
  explicit SeriesStore(std::size_t width, std::size_t most_held = std::size_t{1} << 20)
      : width_(width), most_held_(most_held) {}

  void add(const std::vector<double>& series);
  /// One position of the series, in every run.
  std::vector<double> column(std::size_t position) const;

 private:
  void store_held();
  void append_held(std::size_t position, std::vector<double>& values) const;

  std::size_t width_;
  std::size_t most_held_;
  std::vector<double> held_;  ///< run after run
  /// Equal blocks of runs, each stored position after position.
  std::unique_ptr<OpenFile> file_;
  std::size_t blocks_ = 0;
  std::size_t block_runs_ = 0;
};

}  // namespace epitie::study
