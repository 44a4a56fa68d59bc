#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/downloads/factors.hpp"
#include "io/tables/downloads/series_maker.hpp"

namespace epitie::downloads {

SeriesMaker::SeriesMaker(const Table& table, const SeriesRequest& request)
    : table_(table),
      request_(request),
      layout_(table, request),
      selection_(layout_, request),
      cells_(layout_) {
  series_.plain =
      layout_.has_usual_columns && std::ranges::all_of(selection_.rows, [&](std::size_t row) {
        return cells_.estimate(*layout_.blocks[0].value, row).value_or(Estimate{}).is_bare();
      });
  set_aside_guesses();
}

std::vector<FieldColumn> SeriesMaker::guesses() const {
  std::vector<FieldColumn> found;
  const auto add = [&](const char* field, const Column* column) {
    if (column != nullptr && !has_own_name(*column)) found.push_back({field, column});
  };
  if (series_.plain) add("year", layout_.year);
  add("sex", layout_.sex != nullptr ? layout_.sex : layout_.subgroup);
  add("ages", layout_.ages != nullptr ? layout_.ages : layout_.subgroup);
  return found;
}

Series SeriesMaker::make() {
  take_columns();
  gather();
  expect_one_subject();
  keep_groups();
  drop_sums();
  count_gaps();
  describe_groups();
  expect_no_repeats();
  if (!request_.is_schedule) read_errors();
  set_factors(layout_, request_, selection_, cells_, series_, notes_);
  finish();
  return std::move(series_);
}

bool SeriesMaker::reads(const char* field, const Column* column) const {
  if (column == nullptr || request_.is_schedule) return false;
  // In a plain file a guess never overrides the scenario, which then chooses among its rows.
  const bool is_given = !(std::string_view(field) == "sex" ? request_.sex : request_.ages).empty();
  return has_own_name(*column) || !(request_.unread.contains(field) || (series_.plain && is_given));
}

void SeriesMaker::set_aside_guesses() {
  const auto set_aside = [](const Column*& column, bool if_guessed) {
    if (column != nullptr && if_guessed && !has_own_name(*column)) column = nullptr;
  };
  if (series_.plain) {
    set_aside(layout_.year, !std::isnan(request_.year) || request_.unread.contains("year"));
  }
  for (Block& block : layout_.blocks) {
    const auto is_named = [](const Column* column) { return column && has_own_name(*column); };
    const bool has_error =
        request_.has_error || is_named(block.sd) || (is_named(block.low) && is_named(block.high));
    for (const Column** column : {&block.low, &block.high, &block.sd, &block.interval}) {
      // Bounds beside a standard error say the same thing again.
      if (*column != nullptr && !(series_.plain && request_.has_error))
        layout_.roles.take(**column);
      set_aside(*column, has_error);
      if (request_.is_schedule) *column = nullptr;
    }
  }
}

void SeriesMaker::take(const Column* column, const std::string& field, const std::string& role) {
  if (column == nullptr) return;
  layout_.roles.take(*column, role.empty() ? field : role);
  if (has_own_name(*column)) series_.named.push_back({field, column});
}

void SeriesMaker::take_columns() {
  const Block& block = layout_.blocks.front();
  const bool dated = layout_.across || layout_.year != nullptr;
  const bool keeps_years = !std::isnan(request_.from) || !std::isnan(request_.to);
  if (!dated && (request_.is_schedule || (keeps_years && std::isnan(request_.year)))) {
    throw InputError("{} {}, but {} has no column \"year\"; it has: {}", request_.key,
                     request_.is_schedule ? "is a schedule" : "keeps some years", name_of(table_),
                     join_some(table_.names()));
  }
  take(layout_.outcome, "outcome");
  take(layout_.year, "year");
  take(block.value, "value",
       layout_.across ? fmt::format("the first of {} years", layout_.blocks.size()) : "");
  take(block.sd, "sd");
  take(block.low, "low");
  take(block.high, "high");
  take(block.interval, "low and high");
  if (reads("sex", layout_.sex)) take(layout_.sex, "sex");
  if (reads("ages", layout_.ages)) take(layout_.ages, "ages");
  for (const Column* column : selection_.columns) layout_.roles.take(*column);
}

void SeriesMaker::warn(const std::string& problem) {
  series_.warnings.push_back(fmt::format("{}: {}", name_of(table_), problem));
}

void SeriesMaker::warn_of_rows(const Rows& rows, std::string_view kind) {
  if (rows.empty()) return;
  series_.warnings.push_back(
      rows.size() == 1 ? fmt::format("{}: 1 row {} is left out", table_.where(rows[0]), kind)
                       : fmt::format("{}: {} rows {} are left out, of which this is the first",
                                     table_.where(rows[0]), rows.size(), kind));
}

Rows SeriesMaker::rows() const {
  Rows found;
  for (const Observation& each : series_.observations) {
    if (has_value(each) && (found.empty() || found.back() != each.row)) found.push_back(each.row);
  }
  return found;
}

std::string SeriesMaker::indicator() const {
  const Observation& first = series_.observations.front();
  return layout_.indicators.empty() ? first.column->name : layout_.indicators[0]->text(first.row);
}

bool SeriesMaker::is_sum(const Column* column, std::size_t row) {
  return column != nullptr && column->is_text &&
         is_among(name_key(column->texts[row]), "total totals grandtotal sum");
}

void SeriesMaker::warn_of_near_misses() {
  if (layout_.across || (!series_.plain && !layout_.indicators.empty())) return;
  ColumnRoles roles(table_);
  for (const Column& column : table_.columns) {
    const bool is_sought = &column == layout_.year || &column == layout_.blocks[0].value;
    if (!is_sought && layout_.roles.is_used(column)) roles.take(column);
  }
  if (request_.column.empty()) {
    roles.find({.name = "value",
                .headers = {layout_.blocks[0].value->name, "value"},
                .remedy = "name it with `column`",
                .scaled = true});
  }
  if (layout_.year != nullptr) {
    roles.find(
        {.name = "year", .headers = {layout_.year->name, "year"}, .remedy = "remove the other"});
  } else if (std::isnan(request_.year) && !request_.unread.contains("year")) {
    roles.take(*layout_.blocks[0].value);
    roles.find({.name = "year"});
  }
  std::ranges::copy(roles.near_misses(), std::back_inserter(series_.warnings));
}

void SeriesMaker::finish() {
  warn_of_near_misses();
  for (const Column& column : table_.columns) {
    if (!layout_.roles.is_used(column)) series_.unused.push_back(&column);
  }
  const Observation& first = series_.observations.front();
  series_.indicator = indicator();
  series_.about = series_.indicator;
  if (layout_.across && layout_.indicators.empty()) {
    series_.about = std::filesystem::path(table_.source).stem();
  }
  if (layout_.subgroup != nullptr) series_.subgroup = layout_.subgroup->text(first.row);
  for (const Observation& each : series_.observations) {
    const auto span = spans_.find({each.row, each.column});
    if (span == spans_.end()) continue;
    notes_.push_back(span->second);
    break;
  }
  if (!cells_.doubtful_cell().empty()) {
    notes_.push_back(
        fmt::format("the comma in {} is taken to group thousands", cited(cells_.doubtful_cell())));
  }
  series_.reading = layout_.roles.reading();
  if (!series_.reading.empty() && !notes_.empty()) series_.reading += "; " + join(notes_, "; ");
}

}  // namespace epitie::downloads
