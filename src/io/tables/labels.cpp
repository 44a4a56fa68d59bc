#include "io/tables/labels.hpp"

#include <algorithm>
#include <initializer_list>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

}  // namespace

std::optional<Sex> sex_named(std::string_view label) {
  const std::string word = lower(label);
  if (is_among(word, {"f", "female", "females", "woman", "women"})) return Sex::female;
  if (is_among(word, {"m", "male", "males", "man", "men"})) return Sex::male;
  if (is_among(word, {"both", "all", "total"})) return Sex::both;
  return std::nullopt;
}

std::optional<bool> answer_named(std::string_view label) {
  const std::string word = lower(label);
  if (is_among(word, {"1", "yes", "y", "true", "t", "positive"})) return true;
  if (is_among(word, {"0", "no", "n", "false", "f", "negative"})) return false;
  return std::nullopt;
}

void refuse_cell(const Table& table, const Column& column, std::size_t row,
                 std::string_view accepted) {
  throw InputError("{}: column \"{}\" has \"{}\", but takes {}", table.where(row), column.name,
                   column.text(row), accepted);
}

bool reads_as_yes(const Table& table, const Column& column, std::size_t row) {
  if (const std::optional<bool> answer = answer_named(column.text(row))) return *answer;
  refuse_cell(table, column, row, "1 or 0, yes or no, true or false");
}

bool reads_as_male(const Table& table, const Column& sex, std::size_t row, SexCodes codes) {
  if (lower(sex.name) == "male") return reads_as_yes(table, sex, row);
  const std::string label = sex.text(row);
  if (codes == SexCodes::one_for_men && is_among(label, {"1", "2"})) return label == "1";
  const Sex named = sex_named(label).value_or(Sex::both);
  if (named != Sex::both) return named == Sex::male;
  refuse_cell(table, sex, row,
              codes == SexCodes::refused ? "male or female (M or F)"
                                         : "male or female, M or F, or 1 for men and 2 for "
                                           "women; name it \"male\" if it holds 1 and 0");
}

}  // namespace epitie
