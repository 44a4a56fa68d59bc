#include "study/analysis/notes.hpp"

#include <algorithm>
#include <cmath>

#include "core/burden.hpp"

namespace epitie::study {
namespace {

/// The lowest and highest number of a column of results, which stands after any label of its name.
Period span_of(const Table& table, const std::string& name) {
  const auto column = std::find_if(table.columns.rbegin(), table.columns.rend(),
                                   [&](const Column& each) { return each.name == name; });
  Period span;
  for (const double value : column->numbers) {
    span = {std::fmin(span.from, value), std::fmax(span.to, value)};
  }
  return span;
}

/// A run with no start_year counts its years from 0.
std::string moment(double year) {
  if (year < 1000) return fmt::format("year {:g}", year);
  return fmt::format("{}{:g}", year == std::floor(year) ? "the start of " : "", year);
}

void add_impact_notes(const Table& impact, Results& results) {
  const Period from = span_of(impact, "from_year");
  const Period length = span_of(impact, "years");
  if (from.from == from.to && length.from == length.to) {
    const double end = from.from + length.from;
    results.facts["impact_years"] =
        from.from >= 1000 && std::abs(end - std::round(end)) < 1e-6
            ? fmt::format("from {} to the end of {:.0f}", moment(from.from), end - 1)
            : fmt::format("over {:.4g} year{} from {}", length.from, length.from == 1 ? "" : "s",
                          moment(from.from));
  }
  const Period people = span_of(impact, "population");
  if (std::isnan(people.from)) return;
  std::string& note = results.facts["impact_note"] = fmt::format(
      "Counts are for the simulated population: {:.0f}{} people in the baseline, on average over "
      "those years.",
      people.from, people.to - people.from < 1 ? "" : fmt::format(" to {:.0f}", people.to));
  const Period rate = span_of(impact, "discount_rate");
  const Period year = span_of(impact, "discounted_to");
  if (rate.to == 0) note += " Nothing is discounted.";
  if (!(rate.to > 0)) return;
  note += fmt::format(" Costs and DALYs are discounted {}; infections and deaths are not.",
                      rate.from == rate.to && year.from == year.to
                          ? fmt::format("at {:.3g}% a year to {}", 100 * rate.to, moment(year.to))
                          : "as impact.csv says");
}

std::string uncertainty_note(const Plan& plan) {
  const std::size_t samples = (plan.sampler.sobol() ? 2 : 1) * plan.settings.uncertainty.samples;
  std::string note =
      fmt::format("Uncertainty intervals are over {} samples of the inputs.", samples);
  if (samples < 39) {
    note += fmt::format(
        " So few give only their whole range, which may cover as little as {:.0f}%; raise "
        "uncertainty.samples.",
        100 * static_cast<double>(samples - 1) / static_cast<double>(samples + 1));
  }
  if (plan.model.deterministic) return note;
  if (plan.replicates == 1) {
    return note +
           " With one run of each, they also hold chance in the runs: at most about the share of "
           "the variance given as noise. With replicates = 2 or more it is taken out.";
  }
  return note +
         " Noise is the share of the variance between samples that was chance in the runs, and has "
         "been taken out. Near 100% some is left, so the inputs matter less than it seems; raise "
         "replicates or uncertainty.samples.";
}

}  // namespace

void add_notes(const Plan& plan, Results& results) {
  if (results.tables.contains("impact")) add_impact_notes(results.tables.at("impact"), results);
  if (!plan.settings.impact.thresholds.empty()) results.facts["thresholds"] = "given";
  if (plan.sampler.active()) results.facts["uncertainty_note"] = uncertainty_note(plan);
}

}  // namespace epitie::study
