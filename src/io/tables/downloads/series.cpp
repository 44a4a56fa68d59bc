#include "io/tables/downloads/series.hpp"

#include <algorithm>

#include "io/tables/downloads/series_maker.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie::downloads {

namespace {

/// The first row's cells if it names a column "year": what stood above it was a title of the same
/// width, which the reader cannot tell from a header.
std::vector<std::string> header_in_first_row(const Table& table) {
  std::vector<std::string> names;
  if (table.rows() < 2 || table.find("year") != nullptr) return names;
  for (const Column& column : table.columns) {
    if (!column.is_text) return {};
    if (!column.is_missing(0)) names.push_back(column.texts[0]);
  }
  const auto is_year = [](const std::string& name) { return name_key(name) == "year"; };
  return std::ranges::any_of(names, is_year) ? names : std::vector<std::string>{};
}

}  // namespace

SeriesFile::SeriesFile(TableReader reader, std::string path, std::vector<std::string>& warnings)
    : reader_(std::move(reader)), path_(std::move(path)) {
  const std::size_t earlier = warnings.size();
  table_ = read_with({}, warnings);
  header_ = header_in_first_row(table_);
  if (header_.empty()) return;
  warnings.resize(earlier);
  table_ = read_with({}, warnings);
}

Table SeriesFile::read_with(const std::vector<std::string>& as_text,
                            std::vector<std::string>& warnings) const {
  return read_table_with(
      reader_, path_,
      {.required = header_, .as_text = as_text, .warnings = &warnings, .keep_totals = true});
}

std::vector<FieldColumn> SeriesFile::guesses(const SeriesRequest& request) const {
  return SeriesMaker(table_, request).guesses();
}

Series SeriesFile::series(const SeriesRequest& request) const {
  SeriesMaker maker(table_, request);
  if (maker.is_plain() && !request.scale) {
    // Per cent signs matter only where something else would scale the same cells.
    Series series = SeriesMaker(table_, request).make();
    const auto is_as_written = [](const Observation& each) {
      return each.value.factor == 1 && each.low.factor == 1 && each.sd.factor == 1;
    };
    if (series.warnings.empty() && std::ranges::all_of(series.observations, is_as_written))
      return series;
  }
  const std::vector<std::string> columns = maker.cells().columns_of_numbers();
  // The reader takes "12%" for 0.12, so it takes a second reading to tell which cells had a sign.
  std::vector<std::string> already_given;
  if (!columns.empty()) maker.cells().learn_signs(read_with(columns, already_given));
  return maker.make();
}

}  // namespace epitie::downloads
