#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "core/results.hpp"
#include "io/tables/meaning/column_reader.hpp"
#include "stats/survey_design.hpp"

namespace epitie::survey {

/// A column's numbers by the reader's rule for codes, each missing or within `range`.
std::vector<double> numbers_within(
    ColumnReader& reader, const Column& column, Range range,
    ColumnReader::Lookalikes lookalikes = ColumnReader::Lookalikes::reported);
/// `values`, which were read from `column`, if they are whole numbers from 0.
std::vector<double> checked_counts(const Table& table, const Column& column,
                                   std::vector<double> values);
/// Whether 1 should say that a partnership has ended, or that it goes on.
enum class YesMeans { ended, ongoing };
/// As the reader's `answers`, with a warning if the column's name says the opposite.
std::vector<double> partnership_states(ColumnReader& reader, const Column& column, YesMeans meant);
/// Adds to the results which columns were taken, and what the reader warns of.
void report_columns(const ColumnReader& reader, Results& results);

// The next six read a column by that rule, and drop its warnings.

/// A column's numbers, each missing or within `range`.
std::vector<double> numbers_in(const Table& table, std::string_view name, Range range);
/// Whole numbers from 0.
std::vector<double> counts_in(const Table& table, std::string_view name);
/// 1 and 0, from those numbers, yes and no, true and false, or positive and negative.
std::vector<double> answers_in(const Table& table, std::string_view name);
/// As `answers_in` for a column of such words, and otherwise the column's numbers.
std::vector<double> numbers_or_answers_in(const Table& table, std::string_view name);
/// 1 for men and 0 for women. Codes are 1 and 2 for men and women, or 1 and 0 in a column `male`.
std::vector<double> males_in(const Table& table, std::string_view name);
/// Sampling weights; all 1 if `name` is empty.
std::vector<double> weights_in(const Table& table, std::string_view name);

/// A column's distinct values, with numbers in order of size before text in alphabetical order.
struct Levels {
  static constexpr std::size_t none = static_cast<std::size_t>(-1);

  explicit Levels(const Column& column);

  std::vector<std::string> names;
  std::vector<std::size_t> of_row;  ///< `none` for a missing cell
};

/// The rows with a value in each named column; empty names are passed over. The others are counted
/// in a warning, and it is an InputError if no row is left.
std::vector<std::size_t> complete_rows(const Table& table, const std::vector<std::string>& names,
                                       Results& results);

/// From each row's levels; some row must have both. A row that lacks either adds nothing to any
/// total, so it is put in a cluster that exists.
SurveyDesign design_of(std::vector<std::size_t> strata, std::vector<std::size_t> clusters);

/// Says how strata with one cluster were handled, if there are any.
void warn_of_lonely_strata(const SurveyDesign& design, Results& results);

/// The columns `statistic, estimate, se, low, high`.
Table statistics_table();
void add_statistic(Table& table, const std::string& name, const Interval& value);

}  // namespace epitie::survey
