#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/parameters/parameter_reader.hpp"
#include "io/tables/meaning/column_reader.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie {

/// A user's table of people, ages or death rates. What is said of it goes to the key that names it.
class PopulationFile {
 public:
  /// With `keep_totals`, the caller leaves them out through `rows_by_sex`.
  PopulationFile(ParameterReader in, std::string key, const std::string& path, bool keep_totals,
                 const std::vector<std::string>& codes = {});
  PopulationFile(const PopulationFile&) = delete;
  PopulationFile& operator=(const PopulationFile&) = delete;

  const Table& table() const { return table_; }
  ColumnReader& roles() { return roles_; }

  /// The column of sexes, under any usual name or one of `other_headers`; null if there is none.
  const Column* find_sex(bool needed, const std::vector<std::string>& other_headers = {});
  /// A column that is to be multiplied by its header's unit, which the note of columns then says.
  const Column& need_scaled(Role role);

  struct Row {
    std::size_t index = 0;
    std::optional<bool> male;  ///< nothing if it is of both sexes
  };
  /// With the sex that `find_sex` found.
  std::vector<Row> every_row();
  /// The rows that are no totals: of all ages, or of both sexes beside rows of each.
  std::vector<Row> rows_by_sex(const Column& age);

  /// A cell's number, which may be missing. Anything else is refused, with what is `accepted`.
  double number(const Column& column, std::size_t row, std::string_view accepted) const;
  /// As `number`, but refused unless it is 0 or more.
  double amount(const Column& column, std::size_t row, std::string_view accepted) const;

  /// Adds to the warnings that `report` gives.
  void doubt(std::string message) { doubts_.push_back(std::move(message)); }
  /// Does `work`. A refusal also lists the doubts so far, since one may be its cause.
  template <typename Work>
  auto explained(const Work& work) const {
    return explain_refusal(doubts_, work);
  }
  /// Notes the columns that were taken, and warns of near misses and of the doubts.
  void report() const;

 private:
  void read_sexes(const Column& sexes, std::vector<Row>& rows);

  ParameterReader in_;
  std::string key_;
  std::vector<std::string> doubts_;
  Table table_;
  ColumnReader roles_;
  const Column* sex_ = nullptr;
};

/// Ages or years as a label gives them.
struct Band {
  double first = 0;
  double last = missing;  ///< as written: 19 for "15-19"; infinite for "80+"; missing for "15"
};

/// From a number, or text such as "15-19", "15 to 19 years", "<1", "80+" or "1950-1955".
std::optional<Band> band_in(const Column& column, std::size_t row);

/// The column of each row's first age, or else of bands such as "15-19".
const Column& need_ages(ColumnRoles& roles);
/// The column of the bands' widths in years, or null.
const Column* find_widths(ColumnRoles& roles);

}  // namespace epitie
