#include "io/tables/downloads/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"

namespace epitie::downloads {
namespace {

constexpr double hundredth = 0.01;

/// A unit that a file gives, or seems to.
struct Clue {
  double unit = 1;
  std::string source;  ///< such as `"Prevalence (%)"`
  /// A hint counts only if some values are too large to be fractions.
  enum class Strength { hint, statement, publisher } strength = Strength::hint;
};

/// The per cent sign of "95% CI" is no unit.
std::string without_levels(std::string_view name) {
  std::string text(name);
  for (const std::string_view level : {"95%", "95 %"}) {
    for (std::size_t at = text.find(level); at != std::string::npos; at = text.find(level, at)) {
      text.erase(at, level.size());
    }
  }
  return text;
}

/// Wherever in the text it stands, as in "art_pct" or "Percentage of men who are circumcised".
double unit_mentioned(std::string_view text) {
  return Header(fmt::format("x ({})", without_levels(text))).scale;
}

Clue clue_in(const Layout& layout, const Evidence& evidence) {
  using Strength = Clue::Strength;
  const Strength of_cells = evidence.plain ? Strength::statement : Strength::publisher;
  std::vector<Clue> clues;
  const std::string& header = layout.blocks.front().value->name;
  clues.push_back({stated_unit(header), cited(header),
                   layout.publisher.empty() ? Strength::statement : Strength::publisher});
  if (layout.unit != nullptr) {
    const std::string cell = layout.unit->text(evidence.row);
    clues.push_back({unit_mentioned(cell), "the unit " + cited(cell), of_cells});
  }
  const std::string indicator =
      layout.indicators.empty() ? "" : layout.indicators.front()->text(evidence.row);
  clues.push_back({stated_unit(indicator), cited(indicator), of_cells});
  // AIDSinfo names the indicator nowhere but in the file's name.
  const std::string file = std::filesystem::path(layout.table.source).filename();
  if (layout.across && file.find("(%)") != std::string::npos) {
    clues.push_back({hundredth, "the file's name", Strength::publisher});
  } else if (layout.across && unit_mentioned(file) < hundredth) {
    clues.push_back({unit_mentioned(file), "the file's name", Strength::publisher});
  }
  const bool may_be_percent = evidence.measure == Measure::share && !(evidence.largest > 100);
  if (may_be_percent && !layout.publisher.empty()) {
    const bool has_all_its_marks =
        layout.across || layout.subgroup != nullptr || !indicator.empty();
    clues.push_back({hundredth, layout.publisher + "'s layout",
                     has_all_its_marks ? Strength::publisher : Strength::statement});
  }
  for (const std::string& name : {header, indicator}) {
    const double unit = unit_mentioned(name);
    clues.push_back({unit, cited(name), unit == hundredth ? Strength::hint : Strength::statement});
  }
  const bool has_bounds = evidence.has_bounds_in_cells || layout.has_bounds_across;
  if (may_be_percent && (evidence.is_censored || has_bounds)) {
    clues.push_back({hundredth, "a published table's layout",
                     evidence.is_censored ? Strength::statement : Strength::hint});
  }
  const auto found = std::ranges::find_if(clues, [](const Clue& each) { return each.unit != 1; });
  return found == clues.end() ? Clue{} : *found;
}

std::string unit_in_words(double unit) {
  if (unit == hundredth) return "percentages";
  return unit < 1 ? fmt::format("numbers per {:.0f}", 1 / unit)
                  : fmt::format("units of {:.0f}", unit);
}

Scaling by_scale(double scale, const Clue& clue, const Evidence& evidence, const std::string& file,
                 const std::string& key) {
  Scaling scaling{scale, fmt::format("the values are multiplied by scale = {:g}", scale)};
  if (evidence.has_percent_signs && scale == hundredth) {
    scaling.note = "`scale` is not applied to cells with a per cent sign";
  } else if (evidence.has_percent_signs && scale < 0.1) {
    scaling.warning = fmt::format(
        "{}: a cell such as 12% is 0.12 already, and {}.scale multiplies that by {:g}; remove it "
        "unless that is meant",
        file, key, scale);
  }
  const double ratio = scale / clue.unit;
  const bool says_fractions = scale == 1 && !(evidence.largest > 1);
  if (clue.unit < 1 && clue.strength != Clue::Strength::hint && !std::isnan(evidence.largest) &&
      evidence.measure != Measure::other && !says_fractions && (ratio > 5 || ratio < 0.2)) {
    scaling.warning = fmt::format(
        "{}: by {} the values are {}, but {}.scale = {:g} is used in place of {:g}; remove it to "
        "use the file's unit",
        file, clue.source, unit_in_words(clue.unit), key, scale, clue.unit);
  }
  return scaling;
}

Scaling with_no_unit(const Layout& layout, const Evidence& evidence, const std::string& file,
                     const std::string& key) {
  const bool is_published = !layout.publisher.empty() || layout.across || evidence.is_censored ||
                            evidence.has_bounds_in_cells;
  if (evidence.measure == Measure::rate && is_published) {
    throw InputError(
        "{} does not say what unit its rates have; in {}, give scale = 0.001 if they are per "
        "1,000, "
        "0.01 if they are percentages, or 1 if they are per person",
        file, key);
  }
  if (evidence.measure != Measure::share || evidence.largest_chosen > 1 || evidence.largest <= 1 ||
      evidence.largest > 100) {
    return {};
  }
  return {
      .warning = fmt::format(
          "{}: the values are taken as fractions, but other places or years have up to {:g}; in "
          "{}, give scale = 0.01 if they are percentages, or else scale = 1",
          file, evidence.largest, key)};
}

}  // namespace

double stated_unit(std::string_view name) { return Header(without_levels(name)).scale; }

Scaling scaling_of(const Layout& layout, const SeriesRequest& request, const Evidence& evidence) {
  const Clue clue = clue_in(layout, evidence);
  const std::string file(name_of(layout.table));
  if (request.scale) return by_scale(*request.scale, clue, evidence, file, request.key);
  // Where every value has a per cent sign, the unit is left to serve errors that have none.
  if (std::isnan(evidence.largest)) {
    return {clue.unit == hundredth && clue.strength != Clue::Strength::hint ? hundredth : 1};
  }
  if (clue.unit == 1) return with_no_unit(layout, evidence, file, request.key);

  const std::string unit = unit_in_words(clue.unit);
  const bool may_be_fractions = clue.unit == hundredth && evidence.largest <= 1;
  if ((evidence.plain && evidence.measure == Measure::other) ||
      (may_be_fractions && clue.strength == Clue::Strength::hint)) {
    return {
        .warning = fmt::format(
            "{}: the values are taken as they are, but {} suggests {}; in {}, give scale = {:g} "
            "if they are, or else scale = 1",
            file, clue.source, unit, request.key, clue.unit)};
  }
  Scaling scaling{clue.unit, fmt::format("by {} the values are {}, so they are multiplied by {:g}",
                                         clue.source, unit, clue.unit)};
  if (may_be_fractions && evidence.largest > 0 && clue.strength != Clue::Strength::publisher) {
    scaling.warning = fmt::format(
        "{}: by {} the values are percentages, so {:g} is taken as {:g}, although none is above 1; "
        "in {}, give scale = 0.01 to confirm that, or scale = 1 if they are fractions",
        file, clue.source, evidence.largest, evidence.largest * hundredth, request.key);
  }
  return scaling;
}

}  // namespace epitie::downloads
