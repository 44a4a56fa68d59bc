#include "io/tables/downloads/factors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/tables/downloads/scaling.hpp"

namespace epitie::downloads {
namespace {

using Side = Figure::Side;

void add_once(std::vector<std::string>& lines, const std::string& line) {
  if (!line.empty() && std::ranges::count(lines, line) == 0) lines.push_back(line);
}

/// Rows that agree in this are of one thing, in one unit.
std::string subject_of(const Layout& layout, std::size_t row) {
  std::string subject;
  for (const Column* column :
       {layout.outcome, layout.unit, layout.indicators.empty() ? nullptr : layout.indicators[0]}) {
    if (column != nullptr) subject.append(column->text(row)) += '\n';
  }
  return subject;
}

std::map<std::string, Evidence> gather_evidence(const Layout& layout, const SeriesRequest& request,
                                                const Selection& selection, const CellReader& cells,
                                                const Series& series) {
  std::map<std::string, Evidence> by_subject;
  for (const Observation& each : series.observations) {
    if (!each.value.given()) continue;
    const auto [entry, is_new] = by_subject.try_emplace(subject_of(layout, each.row));
    Evidence& evidence = entry->second;
    if (is_new) evidence = {request.measure(each), each.row, series.plain};
    evidence.has_percent_signs = evidence.has_percent_signs || each.value.percent;
    if (each.value.percent) continue;
    evidence.largest_chosen = std::fmax(evidence.largest_chosen, each.value.number);
  }
  for (const std::size_t row : selection.peers) {
    const auto entry = by_subject.find(subject_of(layout, row));
    if (entry == by_subject.end() || std::isnan(entry->second.largest_chosen)) continue;
    Evidence& evidence = entry->second;
    for (const Block& block : layout.blocks) {
      const Estimate found = cells.estimate(*block.value, row).value_or(Estimate{});
      if (found.value.percent) continue;
      evidence.largest = std::fmax(evidence.largest, found.value.number);
      if (series.plain) continue;
      evidence.is_censored = evidence.is_censored || found.value.side != Side::exact;
      evidence.has_bounds_in_cells = evidence.has_bounds_in_cells || found.low.given();
    }
  }
  return by_subject;
}

/// "<0.1" lies between 0 and 0.1, and ">95" between 95 and the `ceiling` of a share.
void resolve_limits(Observation& each, double ceiling, bool has_error) {
  const auto top = [&](const Figure& figure) {
    return std::fmax(ceiling / figure.factor, figure.number);
  };
  if (each.low.side == Side::below) each.low.number = 0;
  if (each.high.side == Side::above) each.high.number = top(each.high);
  if (each.value.side == Side::exact) return;
  Figure low = each.value;
  Figure high = each.value;
  if (each.value.side == Side::below) {
    low.number = 0;
  } else {
    high.number = top(high);
  }
  // Bounds that are exact narrow it.
  if (each.low.scaled() > low.scaled() && each.low.scaled() < high.scaled()) low = each.low;
  if (each.high.scaled() < high.scaled() && each.high.scaled() > low.scaled()) high = each.high;
  each.value.number = (low.scaled() + high.scaled()) / 2 / each.value.factor;
  if (has_error || each.sd.given()) return;
  if (!each.low.given()) each.low = low;
  if (!each.high.given()) each.high = high;
}

/// Rounding can make both bounds the same, as in "0.1 [0.1 - 0.1]". They are then a last digit
/// apart.
void part_equal_bounds(Observation& each) {
  if (each.low.number != each.high.number) return;
  const double in_percent = each.low.percent ? 100 : 1;
  const double number = std::abs(each.low.number) * in_percent;
  double digit = std::max(1.0, number / 100);
  while (number < 100 && digit > 1e-9 && std::abs(std::remainder(number, digit)) > 1e-6 * digit)
    digit /= 10;
  each.low.number -= digit / in_percent / 2;
  each.high.number += digit / in_percent / 2;
}

}  // namespace

void set_factors(const Layout& layout, const SeriesRequest& request, const Selection& selection,
                 const CellReader& cells, Series& series, std::vector<std::string>& notes) {
  std::map<std::string, std::pair<Measure, double>> by_subject;
  for (const auto& [subject, evidence] :
       gather_evidence(layout, request, selection, cells, series)) {
    const Scaling scaling = scaling_of(layout, request, evidence);
    by_subject[subject] = {evidence.measure, scaling.factor};
    add_once(notes, scaling.note);
    add_once(series.warnings, scaling.warning);
  }
  const Block& block = layout.blocks.front();
  const auto own_unit = [&](const Column* column) {
    return column == nullptr || request.scale ? 1 : stated_unit(column->name);
  };
  const double units[] = {1, own_unit(block.low), own_unit(block.high), own_unit(block.sd)};
  std::size_t limits = 0;
  std::string example;
  for (Observation& each : series.observations) {
    if (!each.value.given()) continue;
    const auto [measure, factor] = by_subject.at(subject_of(layout, each.row));
    const double* unit = units;
    for (Figure* figure : {&each.value, &each.low, &each.high, &each.sd}) {
      figure->factor = figure->percent ? factor_for(true, request.scale.value_or(1))
                                       : (*unit != 1 ? *unit : factor);
      ++unit;
    }
    resolve_limits(each, measure == Measure::share ? 1 : missing, request.has_error);
    if (!series.plain) part_equal_bounds(each);
    if (each.value.side == Side::exact || limits++ > 0) continue;
    example =
        fmt::format("{} is taken as {:g}", cited(each.column->text(each.row)), each.value.scaled());
  }
  if (limits == 0) return;
  notes.push_back(fmt::format("{}, the middle of what it allows{}", example,
                              limits > 1 ? fmt::format(", and {} more alike", limits - 1) : ""));
}

}  // namespace epitie::downloads
