#include "population/written/filed_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <mutex>

#include "core/error.hpp"
#include "io/tables/downloads/series.hpp"
#include "io/tables/downloads/wording.hpp"
#include "io/tables/table_reader.hpp"
#include "population/varying_reader.hpp"

namespace epitie {
namespace {

/// What a file gives a schedule, in the order of the years.
struct FiledPoints {
  struct Point {
    double year = 0;
    Value cell;  ///< with its line as its source
    double factor = 1;
  };
  std::vector<Point> points;
  std::string reading;
  std::vector<std::string> warnings;
};

bool takes_share(const ValueRules& rules) {
  return rules.dimension == Dimension::none && rules.range.high == 1;
}

/// The sex and ages of the group that a schedule is for, as in `coverage.female."15-24"`; either
/// may be empty.
std::pair<std::string, std::string> group_in_key(const std::string& key) {
  std::pair<std::string, std::string> group;
  const std::vector<std::string> parts = key_parts(key);
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const downloads::Subgroup part(parts[i]);
    if (part.sex != Sex::both) group.first = part.sex == Sex::male ? "male" : "female";
    if (!part.ages.empty()) group.second = part.ages;
  }
  return group;
}

FiledPoints points_in(const TableReader& tables, const std::string& path,
                      const downloads::SeriesRequest& request) {
  FiledPoints filed;
  return explain_refusal(filed.warnings, [&] {
    const downloads::SeriesFile file(tables, path, filed.warnings);
    downloads::Series series = file.series(request);
    std::ranges::stable_sort(series.observations, {}, &downloads::Observation::year);
    for (const downloads::Observation& each : series.observations) {
      FiledPoints::Point point{each.year,
                               each.text.empty() ? Value(each.value.number) : Value(each.text),
                               each.text.empty() ? each.value.factor : request.scale.value_or(1)};
      point.cell.source = std::make_shared<Source>(Source{.name = file.table().where(each.row)});
      if (filed.points.empty() || filed.points.back().year != each.year) {
        filed.points.push_back(std::move(point));
      } else if (const Value& earlier = filed.points.back().cell; earlier != point.cell) {
        throw InputError("{}: {} has two values for {:g}, {} and {}; keep one of them",
                         point.cell.where(), request.key, each.year, earlier.to_toml(),
                         point.cell.to_toml());
      }
    }
    filed.reading = series.reading;
    std::ranges::copy(series.warnings, std::back_inserter(filed.warnings));
    return filed;
  });
}

/// A model reads its keys again for each scenario and sample, and a download may hold every country
/// and indicator. So what a large file gave is kept for as long as the file stays the same.
FiledPoints remembered_points(const TableReader& tables, const std::string& path,
                              const downloads::SeriesRequest& request, const std::string& asked) {
  constexpr std::uintmax_t large = 20'000;
  constexpr std::size_t most_kept = 1000;
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (unknown || size < large) return points_in(tables, path, request);
  const std::string identity = fmt::format(
      "{}\n{} {}\n{}", path, size,
      std::filesystem::last_write_time(path, unknown).time_since_epoch().count(), asked);
  static std::mutex guard;
  static std::map<std::string, FiledPoints> kept;
  const std::lock_guard lock(guard);
  if (const auto found = kept.find(identity); found != kept.end()) return found->second;
  if (kept.size() >= most_kept) kept.clear();
  return kept.emplace(identity, points_in(tables, path, request)).first->second;
}

}  // namespace

std::optional<Quantity> read_scale(const ValueRules& rules, const std::string& key,
                                   const Value& schedule) {
  const Value* given = schedule.child("scale");
  if (given == nullptr) return std::nullopt;
  std::optional<Quantity> scale = given->quantity();
  if (!scale || !(scale->amount >= 0) || !std::isfinite(scale->amount) ||
      (scale->dimension != Dimension::none && scale->dimension != rules.dimension)) {
    rules.in.refuse(key + ".scale",
                    "should be a number of 0 or more, such as 0.01, with no unit or one that the "
                    "values may have");
  }
  return scale;
}

double scaled_value(const ValueRules& rules, const std::string& key, const Value& value,
                    double factor, const std::optional<Quantity>& scale) {
  std::optional<Quantity> quantity = value.quantity();
  const bool lends_unit = scale && scale->dimension != Dimension::none;
  if (!quantity || (factor == 1 && !lends_unit))
    return rules.in.convert(key, value, rules.dimension, rules.range);
  if (lends_unit && quantity->dimension != Dimension::none) {
    rules.in.refuse(key, fmt::format("has a unit both in its `scale` and in {}; remove one of them",
                                     value.to_toml()));
  }
  const double amount = factor * quantity->amount;
  if (lends_unit) quantity = scale;
  Value scaled =
      quantity->dimension == Dimension::none ? Value(amount) : Value(quantity->with_amount(amount));
  scaled.source = value.source;
  scaled.line = value.line;
  return rules.in.convert(key, scaled, rules.dimension, rules.range);
}

void read_filed_points(const ValueRules& rules, const std::string& key, const Value& value,
                       Schedule& schedule) {
  const ParameterReader& in = rules.in;
  const std::string path = in.resolve(key + ".schedule", *value.child("schedule"));
  const Value* column = value.child("column");
  const Value* where = value.child("where");
  if (column != nullptr && !column->text()) in.refuse(key + ".column", "should be text");
  if (where != nullptr && !where->entries()) {
    in.refuse(key + ".where", R"(should be a table such as { country = "Malawi" })");
  }
  const std::optional<Quantity> scale = read_scale(rules, key, value);
  const downloads::Measure measure =
      takes_share(rules) ? downloads::Measure::share : downloads::Measure::other;
  const downloads::SeriesRequest request{
      .key = in.full_key(key),
      .column = column != nullptr ? *column->text() : "",
      .where = where,
      .scale = scale ? std::optional(scale->amount) : std::nullopt,
      .sex = group_in_key(key).first,
      .ages = group_in_key(key).second,
      .is_schedule = true,
      .steps = !schedule.ramp,
      .measure = [measure](const downloads::Observation& /*row*/) { return measure; }};
  const FiledPoints filed =
      remembered_points(in.table_reader(), path, request,
                        fmt::format("{} {} {}", request.key, takes_share(rules), value.to_toml()));

  for (const FiledPoints::Point& point : filed.points) {
    const double amount = point.cell.number().value_or(missing);
    if (takes_share(rules) && !scale && point.factor == 1 && amount > 1 && amount <= 100) {
      throw InputError(
          "{}: {} has the value {:g}, but is a share from 0 to 1; for percentages, such as {:g}% "
          "for {:g}, add scale = 0.01 to the schedule",
          point.cell.where(), request.key, amount, amount, amount / 100);
    }
    if (rules.dimension != Dimension::none && point.cell.number() &&
        !(scale && scale->dimension != Dimension::none)) {
      throw InputError(
          "{}: {} has the value {:g}, which needs its unit; write it in each cell, or add scale = "
          "\"{:g} {}\" to the schedule",
          point.cell.where(), request.key, amount, point.factor,
          rules.dimension == Dimension::time ? "days" : "/ year");
    }
    schedule.years.push_back(point.year);
    schedule.values.push_back(explain_refusal(
        filed.warnings, [&] { return scaled_value(rules, key, point.cell, point.factor, scale); }));
  }
  in.note_columns(filed.reading);
  for (const std::string& warning : filed.warnings) in.warn(key, "reads " + warning);
}

}  // namespace epitie
