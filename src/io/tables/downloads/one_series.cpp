// The steps of SeriesMaker that leave one value for each year and group, or say why they cannot.
#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/downloads/series_maker.hpp"
#include "io/tables/meaning/codes.hpp"

namespace epitie::downloads {
namespace {

/// With labels, and with the custom of 1 for men and 2 for women.
Column sexes_in_words(const Column& column) {
  Column coded = column;
  if (coded.labels.empty()) coded.labels = {{1, "male"}, {2, "female"}};
  return in_words(coded);
}

}  // namespace

void SeriesMaker::warn_of_other_group(const Column& labels, const Rows& offered, Sex sex,
                                      const std::string& ages) {
  const Rows used = rows();
  if (used.empty() || (sex == Sex::both && ages.empty())) return;
  const Subgroup taken(labels.text(used.front()));
  bool has_sexes = false;
  bool has_ages = false;
  for (const std::string& cell : cells_in(labels, offered)) {
    const Subgroup label(cell);
    has_sexes = has_sexes || label.sex != Sex::both;
    has_ages = has_ages || (!label.ages.empty() && !label.total);
  }
  const bool lacks_sex = sex != Sex::both && has_sexes && taken.sex != sex;
  if (!lacks_sex && (ages.empty() || !has_ages || taken.ages == ages)) return;
  warn(
      fmt::format("no row is of exactly the group of {}, so those with {} in {} stand for it; "
                  "choose rows with `where` to say which are meant",
                  request_.key, cited(labels.text(used.front())), cited(labels.name)));
}

void SeriesMaker::warn_of_other_indicator(Sex sex) {
  const std::string name = indicator();
  const std::optional<Sex> named = sex_mentioned(name);
  if (sex == Sex::both || !named || named == sex || named == Sex::both) return;
  warn(fmt::format("{} is of the other sex than {}; choose other values with `where` or `column`",
                   cited(name), request_.key));
}

void SeriesMaker::expect_one_subject() {
  if (selection_.lists_several || (series_.plain && !request_.is_schedule)) return;
  std::vector<const Column*> subjects = layout_.places;
  if (layout_.outcome == nullptr)
    std::ranges::copy(layout_.indicators, std::back_inserter(subjects));
  subjects.push_back(layout_.outcome == nullptr ? layout_.unit : nullptr);
  for (const Column* column : subjects) {
    if (column != nullptr && object_to_several(*column)) return;
  }
}

bool SeriesMaker::object_to_several(const Column& column) {
  Rows chosen = rows();
  if (series_.plain) std::erase_if(chosen, [&](std::size_t row) { return is_sum(&column, row); });
  if (cells_in(column, chosen).size() < 2) return false;
  const std::string advice = how_to_choose(table_, column, chosen, request_);
  if (!series_.plain) throw InputError("{}", advice);
  series_.warnings.push_back(advice);
  return true;
}

void SeriesMaker::keep_groups() {
  const Sex sex = sex_named(request_.sex).value_or(Sex::both);
  const std::string ages = age_band(request_.ages);
  if (request_.is_schedule) warn_of_other_indicator(sex);
  const auto keep = [&](const Column* column, Sex of_sex, const std::string& of_ages) {
    if (column == nullptr || selection_.names(column)) return;
    const Column labels = column == layout_.sex ? sexes_in_words(*column) : *column;
    const Rows before = rows();
    const std::vector<std::string> kept = keep_group(labels, of_sex, of_ages, series_.observations);
    if (request_.is_schedule) warn_of_other_group(labels, before, of_sex, of_ages);
    if (kept.empty()) return;
    layout_.roles.take(*column);
    const std::string note =
        fmt::format("only the rows with {} in {} are used", join_some(kept), cited(column->name));
    const bool as_asked = (column == layout_.sex && !request_.sex.empty()) ||
                          (column == layout_.ages && !request_.ages.empty());
    if (series_.plain && !as_asked) warn(note + "; say which are meant with `where`");
    notes_.push_back(note);
  };
  // Rows that are in a plain schedule's different years all count, whatever else they say.
  if (series_.plain && !first_repeat()) {
    if (request_.is_schedule && layout_.sex != nullptr && !selection_.names(layout_.sex)) {
      warn_of_other_group(sexes_in_words(*layout_.sex), rows(), sex, "");
    }
    return;
  }
  if (!reads("sex", layout_.sex) || (!series_.plain && !request_.sex.empty()))
    keep(layout_.sex, sex, "");
  if (!reads("ages", layout_.ages) || (!series_.plain && !request_.ages.empty()))
    keep(layout_.ages, Sex::both, ages);
  keep(layout_.subgroup, sex, ages);
  for (const Column* column : layout_.breakdowns) keep(column, sex, ages);
}

void SeriesMaker::drop_sums() {
  const Column* first = &table_.columns.front();
  if (first == layout_.sex || first == layout_.ages || first == layout_.subgroup ||
      selection_.names(first)) {
    return;
  }
  Rows sums = rows();
  const std::size_t count = sums.size();
  std::erase_if(sums, [&](std::size_t row) { return !is_sum(first, row); });
  if (sums.size() == count) return;
  std::erase_if(series_.observations,
                [&](const Observation& each) { return is_sum(first, each.row); });
  warn_of_rows(sums, "of totals");
}

void SeriesMaker::describe_groups() {
  const Column* subgroup = layout_.subgroup;
  // Targets may be of several sexes and ages. A schedule's rows differ only in how they say "all".
  const auto stands_apart = [&](std::size_t row) {
    return request_.is_schedule ? !subgroup_of(row).total : subgroup_of(row).narrower;
  };
  if (subgroup != nullptr && !series_.plain && !selection_.lists_several &&
      std::ranges::any_of(rows(), stands_apart)) {
    object_to_several(*subgroup);
  }
  for (Observation& each : series_.observations) {
    if (subgroup == nullptr) continue;
    const Subgroup& label = subgroup_of(each.row);
    if (each.sex.empty() && label.sex != Sex::both && reads("sex", subgroup) &&
        (request_.sex.empty() || !series_.plain)) {
      each.sex = label.sex == Sex::male ? "male" : "female";
      layout_.roles.take(*subgroup, "sex");
    }
    if (each.ages.empty() && !label.ages.empty() && reads("ages", subgroup) &&
        (request_.ages.empty() || !series_.plain)) {
      each.ages = label.ages;
      layout_.roles.take(*subgroup, "ages");
    }
  }
  if (!series_.plain) expect_group_asked_for();
}

void SeriesMaker::expect_group_asked_for() {
  for (Observation& each : series_.observations) {
    const std::optional<Sex> sex = sex_named(each.sex);
    const std::string ages = age_band(each.ages);
    const bool other_sex =
        !request_.sex.empty() && !each.sex.empty() && sex != sex_named(request_.sex);
    const bool other_ages =
        !request_.ages.empty() && !each.ages.empty() && ages != age_band(request_.ages);
    if (!other_sex && !other_ages) continue;
    throw InputError(
        "{}: this row is about {}, but {} asks for {}; choose other rows with `where`, or remove "
        "its `{}`",
        table_.where(each.row), cited(other_sex ? each.sex : each.ages), request_.key,
        cited(other_sex ? request_.sex : request_.ages), other_sex ? "sex" : "ages");
  }
}

std::optional<std::pair<std::size_t, std::size_t>> SeriesMaker::first_repeat() const {
  std::map<std::string, std::size_t> first_row;
  for (const Observation& each : series_.observations) {
    const std::string key =
        fmt::format("{}\n{}\n{}\n{}", layout_.across && !selection_.lists_several ? 0 : each.year,
                    each.outcome, each.sex, each.ages);
    const std::size_t first = first_row.try_emplace(key, each.row).first->second;
    if (first != each.row) return std::pair(first, each.row);
  }
  return std::nullopt;
}

void SeriesMaker::expect_no_repeats() {
  const auto repeat = first_repeat();
  if (!repeat) return;
  if (series_.plain && !request_.is_schedule) {
    const std::optional<std::string> sentence = layout_.roles.rows_told_apart(
        {layout_.outcome, layout_.year, reads("sex", layout_.sex) ? layout_.sex : nullptr,
         reads("ages", layout_.ages) ? layout_.ages : nullptr},
        rows());
    if (sentence) series_.warnings.push_back(*sentence + "; choose rows by it with `where`");
    return;
  }
  std::vector<const Column*> columns = layout_.places;
  std::ranges::copy(layout_.indicators, std::back_inserter(columns));
  columns.insert(columns.end(), {layout_.subgroup, layout_.sex, layout_.ages, layout_.year});
  for (const bool in_words : {true, false}) {
    for (const Column& column : table_.columns) {
      if (column.is_text == in_words && !layout_.roles.is_used(column)) columns.push_back(&column);
    }
  }
  for (const Column* column : columns) {
    if (column == nullptr || column->text(repeat->first) == column->text(repeat->second)) continue;
    throw InputError("{}", how_to_choose(table_, *column, rows(), request_));
  }
}

}  // namespace epitie::downloads
