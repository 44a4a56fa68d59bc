#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace epitie {

/// In lower case and without accents, so that "Région" and "REGION" are one word.
std::string folded(std::string_view text);

/// In lower case, with each accent in one form, single spaces and no closing full stop.
/// "São" and "Sao" still differ.
std::string caseless(std::string_view text);

/// The folded words of a text, which anything but letters and digits parts.
std::vector<std::string> words_of(std::string_view text);

/// Whether `word` is one of `words`, which spaces part.
bool is_among(std::string_view word, std::string_view words);

/// What is compared of a name: "Age Start", "age_start" and "AgeStart" all give "agestart".
std::string name_key(std::string_view name);

/// A column's name taken apart: "Prevalence (%)" is "prevalence", in hundredths.
struct Header {
  explicit Header(std::string_view name);

  /// Whether it is this `name_key`, with or without its unit.
  bool answers_to(std::string_view key) const {
    return !key.empty() && (key == whole || key == bare);
  }

  std::string whole;  ///< the `name_key` of all of it
  std::string bare;   ///< and of what stands before its unit
  /// What a cell is to be multiplied by: 0.01 for "%", 0.001 for "per 1,000", 1000 for "thousands".
  double scale = 1;
  /// "day", "week" or "month" if the unit has one. Years are what every role expects.
  std::string short_time;
};

}  // namespace epitie
