#include "study/analysis/series_store.hpp"

#include <cstring>

#include "core/error.hpp"

namespace epitie::study {

void SeriesStore::append_held(std::size_t position, std::vector<double>& values) const {
  for (std::size_t i = position; i < held_.size(); i += width_) values.push_back(held_[i]);
}

void SeriesStore::store_held() {
  if (!file_) file_ = std::make_unique<OpenFile>(OpenFile::Temporary{"epitie-series"});
  block_runs_ = held_.size() / width_;
  std::vector<double> block;
  block.reserve(held_.size());
  for (std::size_t position = 0; position < width_; ++position) append_held(position, block);
  file_->append({reinterpret_cast<const char*>(block.data()), block.size() * sizeof(double)});
  ++blocks_;
  held_.clear();
}

void SeriesStore::add(const std::vector<double>& series) {
  held_.insert(held_.end(), series.begin(), series.end());
  if (held_.size() < most_held_) return;
  try {
    store_held();
  } catch (const RunError& error) {
    throw RunError(
        "cannot keep the yearly series in a temporary file: {}. Set TMPDIR to a folder with room",
        error.what());
  }
}

std::vector<double> SeriesStore::column(std::size_t position) const {
  std::vector<double> values(blocks_ * block_runs_);
  const std::size_t length = block_runs_ * sizeof(double);
  for (std::size_t block = 0; block < blocks_; ++block) {
    const std::string bytes = file_->read((block * width_ + position) * length, length);
    if (bytes.size() != length) throw RunError("the temporary file of yearly series was cut short");
    std::memcpy(&values[block * block_runs_], bytes.data(), length);
  }
  append_held(position, values);
  return values;
}

}  // namespace epitie::study
