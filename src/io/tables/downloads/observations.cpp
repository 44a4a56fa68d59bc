// The steps of SeriesMaker that turn rows, or years across, into observations with their bounds.
#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/downloads/series_maker.hpp"

namespace epitie::downloads {

Part SeriesMaker::part_of(std::size_t row) {
  return layout_.subgroup == nullptr ? Part::value : subgroup_of(row).part;
}

const Subgroup& SeriesMaker::subgroup_of(std::size_t row) {
  const std::string& label = layout_.subgroup->texts[row];
  return subgroups_.try_emplace(label, label).first->second;
}

bool SeriesMaker::date(Observation& each, const Period& period, const std::string& cell) {
  each.year =
      request_.steps ? period.first : period.first + std::floor((period.last - period.first) / 2);
  const bool other_year =
      !series_.plain && !std::isnan(request_.year) && each.year != request_.year;
  if (each.year < request_.from || each.year > request_.to || other_year) return false;
  if (period.last > period.first && has_value(each)) {
    spans_.try_emplace({each.row, each.column},
                       fmt::format("{} is taken as {:g}", cited(cell), each.year));
  }
  return true;
}

void SeriesMaker::gather() {
  const auto is_value = [&](std::size_t row) { return part_of(row) == Part::value; };
  has_bound_rows_ = std::ranges::any_of(selection_.rows, is_value);
  Rows undated;
  for (const std::size_t row : selection_.rows) {
    if (has_bound_rows_ && !is_value(row)) continue;
    for (const Block& block : layout_.blocks) {
      Observation each{.row = row, .column = block.value};
      if (const std::optional<Estimate> found = cells_.estimate(*block.value, row)) {
        each.value = found->value;
        if (!request_.has_error && !request_.is_schedule)
          std::tie(each.low, each.high) = std::tie(found->low, found->high);
      } else {
        each.text = block.value->text(row);
      }
      if (layout_.across) {
        if (!has_value(each) || !date(each, block.period, block.value->name)) continue;
      } else if (layout_.year != nullptr) {
        const std::string cell = layout_.year->text(row);
        const std::optional<Period> period = period_in(cell);
        if (period && !date(each, *period, cell)) continue;
        if (!period && !keeps_undated(each, undated)) continue;
      }
      if (layout_.outcome != nullptr) each.outcome = layout_.outcome->text(row);
      if (reads("sex", layout_.sex)) each.sex = sex_in(row);
      if (reads("ages", layout_.ages)) each.ages = layout_.ages->text(row);
      series_.observations.push_back(std::move(each));
    }
  }
  warn_of_rows(undated, "with no year");
  if (rows().empty()) {
    throw InputError(
        "{} selects no value from {}{}", request_.key, name_of(table_),
        table_.rows() == 0 ? ", which has no rows" : "; those rows and years have none");
  }
}

bool SeriesMaker::keeps_undated(const Observation& each, Rows& undated) const {
  const bool blank = says_nothing(layout_.year->text(each.row));
  if (blank && series_.plain && !request_.is_schedule) return true;
  // A row with neither is a note.
  if (!has_value(each) || (!each.value.given() && !series_.plain)) return false;
  if (!blank && !is_sum(layout_.year, each.row)) {
    refuse_cell(table_, *layout_.year, each.row, "a year, or a span such as 2004-05");
  }
  undated.push_back(each.row);
  return false;
}

void SeriesMaker::count_gaps() {
  Rows gaps;
  std::erase_if(series_.observations, [&](const Observation& each) {
    if (!has_value(each)) gaps.push_back(each.row);
    return !has_value(each);
  });
  warn_of_rows(gaps, fmt::format("with no value in {}", cited(layout_.blocks[0].value->name)));
  if (series_.observations.empty()) {
    throw InputError("{} selects no value from {}; {}", request_.key, name_of(table_),
                     join(notes_, "; "));
  }
}

std::string SeriesMaker::sex_in(std::size_t row) const {
  const Column& column = *layout_.sex;
  if (column.is_text || column.is_missing(row)) return column.text(row);
  if (sex_named(label_of(column, row)) == Sex::both) return "both";
  return reads_as_male(table_, column, row) ? "male" : "female";
}

std::string SeriesMaker::family_of(std::size_t row) {
  std::string key = subgroup_of(row).people;
  const auto add = [&](const Column* column) {
    if (column == nullptr || name_key(column->name).starts_with("subgroup")) return;
    key.append("\n").append(column->text(row));
  };
  std::ranges::for_each(layout_.places, add);
  std::ranges::for_each(layout_.indicators, add);
  std::ranges::for_each(selection_.columns, add);
  for (const Column* column : {layout_.year, layout_.unit, layout_.sex, layout_.ages}) add(column);
  return key;
}

void SeriesMaker::read_errors() {
  std::map<std::pair<std::string, Part>, std::size_t> bound_rows;
  if (layout_.subgroup != nullptr && has_bound_rows_ && !request_.has_error) {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (part_of(row) != Part::value) bound_rows[{family_of(row), part_of(row)}] = row;
    }
  }
  std::map<const Column*, const Block*> blocks;
  for (const Block& block : layout_.blocks) blocks[block.value] = &block;
  for (Observation& each : series_.observations) {
    const Block& block = *blocks.at(each.column);
    const Estimate interval = cells_.interval(block.interval, each.row);
    each.sd = cells_.figure(block.sd, each.row);
    for (const Part part : {Part::low, Part::high}) {
      Figure& bound = part == Part::low ? each.low : each.high;
      if (!bound.given())
        bound = cells_.figure(part == Part::low ? block.low : block.high, each.row);
      if (!bound.given()) bound = part == Part::low ? interval.low : interval.high;
      if (bound.given() || bound_rows.empty()) continue;
      const auto row = bound_rows.find({family_of(each.row), part});
      if (row == bound_rows.end()) continue;
      bound = cells_.figure(each.column, row->second);
      layout_.roles.take(*layout_.subgroup, "the mark of rows of bounds");
    }
  }
}

}  // namespace epitie::downloads
