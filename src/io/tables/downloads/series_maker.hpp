#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/tables/downloads/cell_reader.hpp"
#include "io/tables/downloads/selection.hpp"

namespace epitie::downloads {

/// The steps from a table to the series that one request asks of it.
class SeriesMaker {
 public:
  SeriesMaker(const Table& table, const SeriesRequest& request);

  CellReader& cells() { return cells_; }
  bool is_plain() const { return series_.plain; }

  std::vector<FieldColumn> guesses() const;
  Series make();

 private:
  bool reads(const char* field, const Column* column) const;
  /// In a plain file a guess never overrides the scenario, or a column of the right name.
  void set_aside_guesses();
  void take(const Column* column, const std::string& field, const std::string& role = "");
  void take_columns();
  void warn(const std::string& problem);
  void warn_of_rows(const Rows& rows, std::string_view kind);
  Rows rows() const;
  /// What the file calls the first of the values.
  std::string indicator() const;
  static bool has_value(const Observation& each) {
    return each.value.given() || !each.text.empty();
  }

  static bool is_sum(const Column* column, std::size_t row);
  Part part_of(std::size_t row);
  const Subgroup& subgroup_of(std::size_t row);
  /// Sets the year, and says whether the request wants it.
  bool date(Observation& each, const Period& period, const std::string& cell);
  /// Rows with no value stay for now, so that only those of the chosen group are counted.
  void gather();
  /// In a plain file of targets, a row with no year is about the whole run.
  bool keeps_undated(const Observation& each, Rows& undated) const;
  /// Two countries need not share a year, so repeats alone would not show them.
  void expect_one_subject();
  bool object_to_several(const Column& column);
  void keep_groups();
  /// For a schedule whose group is not that of the rows kept, out of those `offered`.
  void warn_of_other_group(const Column& labels, const Rows& offered, Sex sex,
                           const std::string& ages);
  void warn_of_other_indicator(Sex sex);
  /// A row that adds up the others, unlike a total that stands for both sexes or all ages.
  void drop_sums();
  void count_gaps();
  void describe_groups();
  /// A download's rows are chosen by the scenario's sex and ages, and never override them.
  void expect_group_asked_for();
  std::string sex_in(std::size_t row) const;
  /// The first two rows that give a value for the same thing.
  std::optional<std::pair<std::size_t, std::size_t>> first_repeat() const;
  void expect_no_repeats();
  /// What a row has in common with the rows that AIDSinfo gives its bounds in.
  std::string family_of(std::size_t row);
  void read_errors();
  /// A download has many columns that only say the same again, such as "Period" and "Period type".
  void warn_of_near_misses();
  void finish();

  const Table& table_;
  const SeriesRequest& request_;
  Layout layout_;
  Selection selection_;
  CellReader cells_;
  Series series_;
  std::vector<std::string> notes_;
  std::map<std::string, Subgroup> subgroups_;
  std::map<std::pair<std::size_t, const Column*>, std::string> spans_;
  /// False if only rows of bounds were asked for, which are then the values.
  bool has_bound_rows_ = false;
};

}  // namespace epitie::downloads
