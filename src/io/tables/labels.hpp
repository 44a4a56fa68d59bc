#pragma once

#include <optional>
#include <string_view>

#include "core/table.hpp"

/// What one word or value label means, in English, French or Portuguese, in any letter case, with
/// or without accents, and after a number as in "1. Yes". `ColumnReader` reads whole columns.
namespace epitie {

enum class Sex { female, male, both };

/// From a word such as "F", "Men", "Homme" or "Both sexes".
std::optional<Sex> sex_named(std::string_view label);
/// From 1 or 0, or a word such as "yes", "não" or "HIV negative".
std::optional<bool> answer_named(std::string_view label);

/// How surely a label says that there is no value.
enum class NoValue {
  not_said,
  perhaps,  ///< it only begins so, as "don't know where" does
  said,     ///< such as "don't know", "refusé" or "missing"
};
NoValue says_no_value(std::string_view label);

/// Throws an InputError that names the cell, and what its column takes.
[[noreturn]] void refuse_cell(const Table& table, const Column& column, std::size_t row,
                              std::string_view accepted);
/// A cell's value label, or else the cell as it is written.
std::string label_of(const Column& column, std::size_t row);
/// Whether a cell says yes; anything unknown is refused.
bool reads_as_yes(const Table& table, const Column& column, std::size_t row);

/// Questionnaires and ISO 5218 code men as 1 and women as 2.
enum class SexCodes { refused, one_for_men };

/// Whether a cell says male. A column named `male` holds answers; anything unknown is refused.
bool reads_as_male(const Table& table, const Column& sex, std::size_t row,
                   SexCodes codes = SexCodes::one_for_men);

}  // namespace epitie
