#include "study/analysis/series_store.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "core/error.hpp"

namespace epitie::study {
namespace {

void check_temporary_file(bool worked) {
  if (worked) return;
  throw RunError(
      "cannot keep the yearly series in a temporary file: {}. Set TMPDIR to a folder with room",
      std::generic_category().message(errno));
}

/// `std::tmpfile` ignores TMPDIR, by which clusters point away from a small /tmp.
std::FILE* open_temporary_file() {
  std::error_code no_folder;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(no_folder);
  std::string name = (no_folder ? "/tmp" : folder) / "epitie-series-XXXXXX";
  const int descriptor = ::mkstemp(name.data());
  check_temporary_file(descriptor >= 0);
  ::unlink(name.c_str());
  return ::fdopen(descriptor, "w+b");
}

}  // namespace

void SeriesStore::append_held(std::size_t position, std::vector<double>& values) const {
  for (std::size_t i = position; i < held_.size(); i += width_) values.push_back(held_[i]);
}

void SeriesStore::add(const std::vector<double>& series) {
  held_.insert(held_.end(), series.begin(), series.end());
  if (held_.size() < most_held_) return;
  if (!file_) file_.reset(open_temporary_file());
  check_temporary_file(file_ != nullptr && std::fseek(file_.get(), 0, SEEK_END) == 0);
  block_runs_ = held_.size() / width_;
  for (std::size_t position = 0; position < width_; ++position) {
    std::vector<double> values;
    append_held(position, values);
    check_temporary_file(std::fwrite(values.data(), sizeof(double), block_runs_, file_.get()) ==
                         block_runs_);
  }
  ++blocks_;
  held_.clear();
}

std::vector<double> SeriesStore::column(std::size_t position) const {
  std::vector<double> values(blocks_ * block_runs_);
  for (std::size_t block = 0; block < blocks_; ++block) {
    const std::size_t offset = (block * width_ + position) * block_runs_ * sizeof(double);
    check_temporary_file(std::fseek(file_.get(), static_cast<long>(offset), SEEK_SET) == 0 &&
                         std::fread(&values[block * block_runs_], sizeof(double), block_runs_,
                                    file_.get()) == block_runs_);
  }
  append_held(position, values);
  return values;
}

}  // namespace epitie::study
