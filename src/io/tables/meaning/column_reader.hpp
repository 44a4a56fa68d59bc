#pragma once

#include <string>
#include <vector>

#include "io/tables/meaning/column_roles.hpp"
#include "io/tables/meaning/distinct_values.hpp"

namespace epitie {

/// The one rule for what a column's cells mean. Value labels, the file's or the user's, come before
/// codes, and a label such as "don't know" makes a cell `missing`. It keeps what the user should be
/// told. A cell that cannot be understood is an InputError.
class ColumnReader : public ColumnRoles {
 public:
  /// `codes_option` is where the user can say what codes mean; empty if nowhere.
  explicit ColumnReader(const Table& table, std::string codes_option = "--codes")
      : ColumnRoles(table), codes_option_(std::move(codes_option)) {}

  /// Whether to warn of numbers that look like codes, or the caller has a better check of its own.
  enum class Lookalikes { reported, passed_over };
  /// Measures and counts.
  std::vector<double> quantities(const Column& column,
                                 Lookalikes lookalikes = Lookalikes::reported);
  /// 1 for yes or positive, and 0 for no or negative.
  std::vector<double> answers(const Column& column);
  /// 1 for men and 0 for women. A column named `male` holds answers.
  std::vector<double> sexes(const Column& column);
  /// Groups, in words where they have labels, and with one spelling each.
  Column levels(const Column& column);
  /// Ids may differ by case alone, so those that do are reported and not merged.
  void check_names(const Column& column);

  /// Whether its words or labels are those of `answers`.
  static bool holds_answers(const Column& column);
  /// Such as `1 "urban"` and `2 "rural"`, if each value that is not missing is a labelled category.
  static std::vector<std::string> categories_of(const Column& column);

  /// Adds a warning, in which `problem` follows the names of the file and the column.
  void warn(const Column& column, std::string_view problem);
  /// Such as `--codes "hiv: 1=yes, 2=no"`.
  std::string codes_example(const Column& column, std::string_view meanings) const;
  /// With the near misses.
  std::vector<std::string> warnings() const;

 private:
  /// Each row's `number`, with a warning of the values whose labels make them missing.
  std::vector<double> decode(const Column& column, const DistinctValues& values);
  std::vector<double> numbers_among_words(const Column& column);
  void warn_of_odd_labels(const Column& column, const std::vector<double>& numbers);
  void warn_of_lookalikes(const Column& column, const std::vector<double>& numbers);

  std::string codes_option_;
  std::vector<std::string> warnings_;
};

}  // namespace epitie
