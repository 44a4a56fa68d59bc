#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/parameters/value.hpp"
#include "core/passed_reader.hpp"
#include "io/tables/downloads/figures.hpp"

namespace epitie::downloads {

/// What the model takes a number for. It decides which units make sense.
enum class Measure { share, rate, other };

/// One value of a series, whether the file has its years down or across.
struct Observation {
  std::size_t row = 0;             ///< of the file's table
  const Column* column = nullptr;  ///< of the value
  double year = missing;
  Figure value, low, high, sd;
  std::string text;  ///< a cell that is no figure, such as "0.03 / year"; `value` is then not given
  std::string outcome, sex, ages;  ///< empty where the file does not say
};

/// What a scenario asks of a file.
struct SeriesRequest {
  std::string key;               ///< in full, for messages
  std::string column;            ///< of the values; found if empty
  const Value* where = nullptr;  ///< a table: for each column, a value or a list of them
  std::optional<double> scale;   ///< stands in for the file's own unit
  double from = missing, to = missing;
  /// What the scenario itself says. In a download, these choose among the rows.
  double year = missing;
  std::string sex, ages;
  bool has_error = false;
  /// One value for each year, with no bounds. Otherwise each outcome, sex and age band has its own.
  bool is_schedule = false;
  bool steps = false;  ///< a span of years then counts from its first, and not from its middle
  /// Of "year", "sex" and "ages", those that are not to be read from a column of another name.
  std::set<std::string> unread;
  std::function<Measure(const Observation&)> measure;
};

/// A column, and the field of an observation that it gives.
struct FieldColumn {
  std::string field;
  const Column* column = nullptr;
};

struct Series {
  std::vector<Observation> observations;  ///< in the file's order, with their factors set
  /// Laid out as the manual asks, with plain numbers. What a download is refused for, such as
  /// holding several countries, is then only warned of, as such files have always run.
  bool plain = false;
  std::vector<FieldColumn> named;  ///< the columns that have a field's own name
  std::vector<const Column*> unused;
  std::string indicator;  ///< what the file calls the values
  std::string about;      ///< that, or else the name of a file that has only years as headers
  std::string subgroup;   ///< of the first row, such as "Total"
  std::string reading;    ///< the columns that were taken, and how their cells were understood
  std::vector<std::string> warnings;
};

/// A table of values by year, as someone typed it or as the World Bank, UNAIDS, WHO or DHS export
/// it.
class SeriesFile {
 public:
  /// `warnings` receives what the reader skipped or assumed.
  SeriesFile(TableReader reader, std::string path, std::vector<std::string>& warnings);

  const Table& table() const { return table_; }
  /// The columns of other names that `request.unread` can turn off.
  std::vector<FieldColumn> guesses(const SeriesRequest& request) const;
  /// It refers to this file's table. Throws InputError unless the request picks out one series.
  Series series(const SeriesRequest& request) const;

 private:
  Table read_with(const std::vector<std::string>& as_text,
                  std::vector<std::string>& warnings) const;

  TableReader reader_;
  std::string path_;
  std::vector<std::string> header_;  ///< empty where the reader finds it by itself
  Table table_;
};

/// What `scale` makes of a number that a scenario or a file writes. 0.01 asks for percentages,
/// which "12%" is already.
inline double factor_for(bool has_percent_sign, double scale) {
  return has_percent_sign && scale == 0.01 ? 1 : scale;
}

}  // namespace epitie::downloads
