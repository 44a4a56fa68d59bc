#include "io/tables/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {
namespace {

constexpr std::array<std::string_view, 7> cell_spaces{" ",      "\t",     "\r",    "\n",
                                                      "\u00A0", "\u202F", "\u200B"};
constexpr std::string_view decimal_digits = "0123456789";

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> spellings) {
  return std::any_of(spellings.begin(), spellings.end(), [&](std::string_view spelling) {
    return cell.size() == spelling.size() && opens_with(cell, spelling);
  });
}

std::optional<double> plain_number(std::string_view text) {
  double number = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (error != std::errc() || end != last || !std::isfinite(number)) return std::nullopt;
  return number;
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(decimal_digits));
  text.remove_prefix(digits.size());
  return digits;
}

/// Moves the digits before the decimal mark to `plain`. False if they are wrongly grouped.
bool take_whole_part(std::string_view& text, char decimal, std::string& plain) {
  const std::string_view first = take_digits(text);
  plain += first;
  for (const std::string_view mark :
       {decimal == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2019"}) {
    if (!text.starts_with(mark)) continue;
    if (first.empty() || first.size() > 3 || first.front() == '0') return false;
    while (take_prefix(text, mark)) {
      const std::string_view group = take_digits(text);
      if (group.size() != 3) return false;
      plain += group;
    }
    break;
  }
  return true;
}

}  // namespace

std::string_view trim_cell(std::string_view cell) {
  const auto visible = [](char letter) { return letter > ' ' && letter < '\x7F'; };
  while (!cell.empty() && !(visible(cell.front()) && visible(cell.back()))) {
    const std::size_t before = cell.size();
    for (const std::string_view space : cell_spaces) {
      take_prefix(cell, space);
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
    if (cell.size() == before) break;
  }
  return cell;
}

bool is_word(std::string_view cell) {
  if (cell.empty()) return false;
  const auto first = static_cast<unsigned char>(cell.front());
  // In UTF-8, 0xC2 and 0xE2 open signs and punctuation.
  const bool letter = first > 0xC2 ? first != 0xE2 : (first | 0x20) >= 'a' && (first | 0x20) <= 'z';
  return letter && !is_missing_number(cell);
}

bool is_year(std::string_view cell) {
  return cell.size() == 4 && cell.find_first_not_of(decimal_digits) == std::string_view::npos &&
         cell >= "1800" && cell < "2300";
}

bool is_missing_mark(std::string_view cell) {
  return cell.empty() || cell == "NA" ||
         is_one_of(cell, {"n/a", "#n/a", "<na>", "nan", "null", "#null!", ".", "\\n"});
}

bool is_missing_number(std::string_view cell) {
  const bool stata_code = cell.size() == 2 && cell[0] == '.' && cell[1] >= 'a' && cell[1] <= 'z';
  return is_missing_mark(cell) || stata_code ||
         is_one_of(cell, {"na", "n.a.", "-", "--", "\u2013", "\u2014", "..", "...", "?", "none",
                          "missing", "unknown"});
}

std::optional<double> cell_number(std::string_view cell, char decimal) {
  if (cell.empty() || (cell.front() >= 'A' && cell.front() <= 'z')) return std::nullopt;
  if (decimal == '.') {
    if (const std::optional<double> number = plain_number(cell)) return number;
  }
  if (cell.front() == '\xEF') {
    // Full-width digits, as East Asian keyboards type them.
    const std::string narrow = folded(cell);
    return narrow.starts_with('\xEF') ? std::nullopt : cell_number(narrow, decimal);
  }
  const bool percent = cell.ends_with('%');
  if (percent) cell = trim_cell(cell.substr(0, cell.size() - 1));
  std::string plain;
  if (take_prefix(cell, "-") || take_prefix(cell, "\u2212")) {
    plain = "-";
  } else {
    take_prefix(cell, "+");
  }
  if (!take_whole_part(cell, decimal, plain)) return std::nullopt;
  if (take_prefix(cell, {&decimal, 1})) plain.append(".").append(take_digits(cell));
  if (!cell.empty() && cell.front() != 'e' && cell.front() != 'E') return std::nullopt;
  return plain_number(plain.append(cell).append(percent ? "e-2" : ""));
}

bool looks_numeric(std::string_view cell) {
  return cell_number(cell, '.') || cell_number(cell, ',');
}

}  // namespace epitie::tables
