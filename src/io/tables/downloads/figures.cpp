#include "io/tables/downloads/figures.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "core/text.hpp"
#include "io/tables/cells.hpp"

namespace epitie::downloads {
namespace {

using tables::trim_cell;

/// Removes the first of `starts` that the text has.
bool cut_start(std::string_view& text, std::initializer_list<std::string_view> starts) {
  for (const std::string_view start : starts) {
    if (!text.starts_with(start)) continue;
    text = trim_cell(text.substr(start.size()));
    return true;
  }
  return false;
}

std::optional<Figure> figure_in(std::string_view text, char decimal) {
  Figure figure;
  text = trim_cell(text);
  if (cut_start(text, {"<=", "<", "\u2264", "&lt;"})) figure.side = Figure::Side::below;
  if (cut_start(text, {">=", ">", "\u2265", "&gt;"})) figure.side = Figure::Side::above;
  while (text.ends_with('*')) text = trim_cell(text.substr(0, text.size() - 1));  // a footnote
  const std::optional<double> number = tables::cell_number(text, decimal);
  if (!number) return std::nullopt;
  figure.number = *number;
  figure.percent = text.ends_with('%');
  return figure;
}

std::string_view without_brackets(std::string_view text) {
  text = trim_cell(text);
  const bool enclosed = (text.starts_with('(') && text.ends_with(')')) ||
                        (text.starts_with('[') && text.ends_with(']'));
  return enclosed ? trim_cell(text.substr(1, text.size() - 2)) : text;
}

/// One sign serves the whole cell, as in "10.1% (9.0-11.4)".
void share_percent_sign(Estimate& estimate) {
  if (!estimate.value.percent && !estimate.low.percent && !estimate.high.percent) return;
  for (Figure* figure : {&estimate.value, &estimate.low, &estimate.high}) {
    if (!figure->percent) figure->number /= 100;
    figure->percent = true;
  }
}

}  // namespace

bool says_nothing(std::string_view cell) {
  constexpr std::array marks{"*",
                             "\u2026",
                             "no data",
                             "not available",
                             "not reported",
                             "not applicable",
                             "no data available",
                             "data not available"};
  return tables::is_missing_number(cell) ||
         (cell.size() < 20 && std::ranges::count(marks, lower(cell)) > 0);
}

std::optional<Estimate> interval_in(std::string_view cell, char decimal) {
  constexpr std::size_t longest = 100;
  if (cell.size() > longest) return std::nullopt;
  std::string_view text = without_brackets(cell);
  cut_start(text, {"95% CI", "95%CI", "95% UI", "95% CrI", "IC 95%", "IC95%", "CI", "IC"});
  cut_start(text, {":", "=", ","});
  for (const std::string_view between : {"\u2013", "\u2014", " to ", ";", ", ", "-"}) {
    for (std::size_t at = text.find(between, 1); at != std::string_view::npos;
         at = text.find(between, at + 1)) {
      const std::optional<Figure> low = figure_in(text.substr(0, at), decimal);
      const std::optional<Figure> high = figure_in(text.substr(at + between.size()), decimal);
      if (!low || !high) continue;
      Estimate estimate{.low = *low, .high = *high};
      share_percent_sign(estimate);
      return estimate;
    }
  }
  return std::nullopt;
}

std::optional<Estimate> estimate_in(std::string_view cell, char decimal) {
  if (says_nothing(cell)) return Estimate{};
  const std::size_t bracket = cell.find_first_of("[(");
  // DHS puts a figure from a small sample in parentheses.
  const std::optional<Figure> value =
      figure_in(bracket == 0 ? without_brackets(cell) : cell.substr(0, bracket), decimal);
  if (!value) return std::nullopt;
  if (bracket == 0 || bracket == std::string_view::npos) return Estimate{.value = *value};
  std::optional<Estimate> estimate = interval_in(cell.substr(bracket), decimal);
  if (!estimate) return std::nullopt;
  estimate->value = *value;
  share_percent_sign(*estimate);
  return estimate;
}

}  // namespace epitie::downloads
