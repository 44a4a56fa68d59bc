#include "survey/input/named_columns.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "survey/input/columns.hpp"

namespace epitie::survey {
namespace {

std::vector<std::string> weight_names() {
  return split(
      "weight weights sample_weight sampling_weight survey_weight wt wgt pweight v005 mv005 hv005 "
      "hiv05 wmweight mnweight hhweight intwt0 btwt0",
      ' ');
}

}  // namespace

ReadOptions only_columns(ReadOptions options, std::vector<std::string> names,
                         const std::optional<std::string>& weight) {
  if (weight && lower(*weight) == "none") {
    options.optional = {*weight};
  } else if (weight) {
    names.push_back(*weight);
    if (weight->empty()) options.optional = weight_names();
  }
  std::erase(names, "");
  options.required = std::move(names);
  return options;
}

NamedColumns::NamedColumns(const Table& data) : reader_(data) {
  table_.source = data.source;
  table_.lines = data.lines;
}

const Column* NamedColumns::take(const std::string& name, const std::string& role) {
  if (name.empty()) return nullptr;
  const Column* column = reader_.find({role}, name);
  const auto has_it = [&](const Column& added) { return added.name == name; };
  return std::ranges::any_of(table_.columns, has_it) ? nullptr : column;
}

void NamedColumns::add_numbers(const std::string& name, const std::string& role, Range range) {
  if (const Column* column = take(name, role)) {
    table_.columns.push_back({.name = name, .numbers = numbers_within(reader_, *column, range)});
  }
}

void NamedColumns::add_answers(const std::string& name, const std::string& role) {
  if (const Column* column = take(name, role)) {
    table_.columns.push_back({.name = name, .numbers = reader_.answers(*column)});
  }
}

void NamedColumns::add_events(const std::string& name) {
  if (const Column* column = take(name, "event")) {
    table_.columns.push_back(
        {.name = name, .numbers = partnership_states(reader_, *column, YesMeans::ended)});
  }
}

void NamedColumns::add_measure(const std::string& name, const std::string& role) {
  if (ColumnReader::holds_answers(need_named(reader_.table(), name))) {
    add_answers(name, role);
  } else {
    add_numbers(name, role);
  }
}

void NamedColumns::add_levels(const std::string& name, const std::string& role) {
  if (const Column* column = take(name, role)) {
    table_.columns.emplace_back(reader_.levels(*column)).name = name;
  }
}

void NamedColumns::add_factor(const std::string& name, const std::string& role) {
  if (!name.empty() && need_named(reader_.table(), name).is_text) {
    add_levels(name, role);
  } else {
    add_names(name, role);
  }
}

void NamedColumns::add_names(const std::string& name, const std::string& role) {
  if (const Column* column = take(name, role)) {
    reader_.check_names(*column);
    table_.columns.emplace_back(*column).name = name;
  }
}

std::string NamedColumns::add_weights(const std::string& name) {
  if (lower(name) == "none" && reader_.table().find(name) == nullptr) return "";
  if (const Column* column = take(name, "weights")) {
    table_.columns.push_back({.name = name,
                              .numbers = numbers_within(reader_, *column, non_negative,
                                                        ColumnReader::Lookalikes::passed_over)});
  }
  if (!name.empty()) return name;
  for (const std::string& usual : weight_names()) {
    const Column* unused = reader_.table().find(usual);
    if (unused == nullptr || unused->is_text || reader_.is_used(*unused)) continue;
    reader_.warn(*unused, fmt::format("is not used, so all rows count equally; give --weight {} if "
                                      "it holds sampling weights, or --weight none",
                                      unused->name));
    break;
  }
  return name;
}

void NamedColumns::report(Results& results) const { report_columns(reader_, results); }

}  // namespace epitie::survey
