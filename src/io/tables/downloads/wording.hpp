#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/tables/labels.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::downloads {

/// One year, or a span of them.
struct Period {
  double first = missing;
  double last = missing;
};

/// From a cell such as "2010", "2004-05", "2015/16", "1999-2000 DHS" or "MW2010DHS".
std::optional<Period> period_in(std::string_view cell);

/// What a number is to the estimate that it belongs to.
enum class Part { value, low, high, sd, interval, footnote };

/// From the `name_key` of what a header adds to that of the values, such as "cilower".
std::optional<Part> part_named(std::string_view key);

/// A header such as "1990", "1990 [YR1990]", "X1990" or "1990_lower".
struct YearHeader {
  Period period;
  Part part = Part::value;
};
std::optional<YearHeader> year_header(std::string_view name);

/// Whom a label is about: "Total", "Sex : Male" or "Females Adults (15-49) lower estimate".
struct Subgroup {
  explicit Subgroup(std::string_view label);

  Sex sex = Sex::both;
  std::string ages;       ///< as `age_band` writes them; empty for all
  bool total = false;     ///< it says so, as "Total 15-49" does
  bool narrower = false;  ///< it also names something else, such as a residence
  Part part = Part::value;
  std::string people;  ///< its words, less those that give `part`
};

/// The one sex that a text names, as "HIV prevalence among women" does; `both` if it names two.
std::optional<Sex> sex_mentioned(std::string_view text);
/// "15-24" or "50+", from any way of writing them, such as "Ages 15 to 24"; empty for all ages.
std::string age_band(std::string_view label);

/// A user's text for a message.
std::string cited(std::string_view text);

}  // namespace epitie::downloads
