// Variables and codes are those of the DHS standard recode, phase 6 and later.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/table.hpp"

namespace epitie::survey::dhs {

/// How a variable's value labels read.
enum class Coding { name, number, time, yes_no, relation, unions, in_union, first_sex, hiv };

struct Variable {
  std::string name;  ///< as in the women's recode
  Coding coding = Coding::number;
  double special = 1e18;  ///< codes from here up mean inconsistent, unknown or missing
  bool optional = false;  ///< if it cannot be read, the rest of the file still is
};

/// Those of the women's and men's recodes that are used.
const std::vector<Variable>& interview_variables();

/// The code that a value label stands for, such as 103 for "days: 3".
std::optional<double> code_of_label(std::string_view label, const Variable& variable);

/// A column as DHS codes, whether it holds those or their labels. If it holds neither, an optional
/// variable gives nothing and a warning, and any other is an InputError.
std::vector<double> codes_in(const Table& table, const Column& column, const Variable& variable,
                             std::vector<std::string>& warnings);

/// A time coded as 1xx days, 2xx weeks, 3xx months or 4xx years ago, in completed units.
struct CodedTime {
  explicit CodedTime(double code);
  double middle() const { return least + unit / 2; }

  double least = missing;  ///< years
  double unit = missing;
};

}  // namespace epitie::survey::dhs
