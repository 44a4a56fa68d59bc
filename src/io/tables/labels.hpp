#pragma once

#include <optional>
#include <string_view>

#include "core/table.hpp"

namespace epitie {

enum class Sex { female, male, both };

/// From a word such as "F", "Men" or "all", in any letter case.
std::optional<Sex> sex_named(std::string_view label);
/// From 1 or 0, or a word such as "yes" or "negative".
std::optional<bool> answer_named(std::string_view label);

/// Throws an InputError that names the cell, and what its column takes.
[[noreturn]] void refuse_cell(const Table& table, const Column& column, std::size_t row,
                              std::string_view accepted);
/// Whether a cell says yes; anything unknown is refused.
bool reads_as_yes(const Table& table, const Column& column, std::size_t row);

/// Questionnaires code men as 1 and women as 2. Other tables have no such custom.
enum class SexCodes { refused, one_for_men };

/// Whether a cell says male. A column named `male` holds answers; anything unknown is refused.
bool reads_as_male(const Table& table, const Column& sex, std::size_t row,
                   SexCodes codes = SexCodes::refused);

}  // namespace epitie
