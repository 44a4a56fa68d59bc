#include "io/tables/downloads/series.hpp"

#include <algorithm>

#include "io/tables/downloads/series_maker.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie::downloads {

SeriesFile::SeriesFile(TableReader reader, std::string path, std::vector<std::string>& warnings)
    : reader_(std::move(reader)),
      path_(std::move(path)),
      table_(read_table_with(reader_, path_, {.warnings = &warnings, .keep_totals = true})) {}

Table SeriesFile::as_written(const std::vector<std::string>& columns) const {
  std::vector<std::string> already_given;
  return read_table_with(reader_, path_,
                         {.as_text = columns, .warnings = &already_given, .keep_totals = true});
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
  if (!columns.empty()) maker.cells().learn_signs(as_written(columns));
  return maker.make();
}

}  // namespace epitie::downloads
