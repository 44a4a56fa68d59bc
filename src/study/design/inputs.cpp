#include "study/design/inputs.hpp"

#include <algorithm>
#include <cmath>

#include "core/parameters/percentages.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/tables/meaning/column_roles.hpp"
#include "study/design/cells.hpp"
#include "study/design/key_columns.hpp"
#include "study/design/refusals.hpp"

namespace epitie::study {
namespace {

constexpr std::string_view column_prefix = "column:";

std::optional<std::string> named_column(const Value& value) {
  if (!value.text() || !value.text()->starts_with(column_prefix)) return std::nullopt;
  return value.text()->substr(column_prefix.size());
}

/// Reads the lists of one input, all in the unit of the first quantity that can have one.
struct InputLists {
  const Table* rows = nullptr;
  std::size_t row = 0;
  const ParameterInfo* info = nullptr;  ///< of the input's key, if the model lists it
  std::optional<Quantity> unit;
  std::string hint;  ///< for the first number that may be a percentage without its sign

  /// The first `shapes` items are plain numbers.
  std::vector<double> amounts(const std::string& key, const Value& list, std::size_t shapes) {
    if (!list.list()) refuse(key, list, "should be a list in square brackets");
    std::vector<double> found;
    for (Value item : *list.list()) {
      if (const std::optional<std::string> name = named_column(item)) {
        if (rows == nullptr) refuse(key, list, "names a column, which needs rows.file");
        const Column& column = need_named(*rows, *name);
        item = KeyColumn{.column = &column, .scale = Header(column.name).scale}.at(*rows, row);
      }
      const bool takes_none =
          info != nullptr && !takes_percentage(info->key, info->type, info->range, info->unit);
      if (is_percentage(item) && (found.size() < shapes || takes_none)) {
        refuse(key, item, is_no_share);
      }
      const std::optional<Quantity> quantity = item.quantity();
      if (!quantity || !std::isfinite(quantity->amount)) {
        refuse(key, item, "should be a number, with its unit if the key has one");
      }
      if (!unit && found.size() >= shapes) unit = quantity;
      const Quantity like = found.size() >= shapes ? unit.value_or(Quantity{}) : Quantity{};
      if (quantity->dimension != like.dimension) {
        refuse(key, list, "mixes units; a shape has none, and the other numbers have the key's");
      }
      if (info != nullptr && hint.empty() && found.size() >= shapes && !is_percentage(item) &&
          quantity->dimension != Dimension::time && quantity->amount == quantity->standard()) {
        hint = percent_hint(quantity->amount, info->range, quantity->unit);
      }
      found.push_back(amount_in(like, *quantity));
    }
    if (!hint.empty() && find_percentage(list) != nullptr) {
      refuse(key, list, "has numbers both with and without a per cent sign" + hint);
    }
    return found;
  }
};

Input read_input(const std::string& table, const std::string& name, const Value& written,
                 InputLists lists) {
  const std::vector<std::string> known{"uniform", "log_uniform", "normal", "beta",
                                       "gamma",   "triangular",  "within"};
  const std::string key = table + "." + toml_key(name);
  const Value* within = written.child("within");
  if (written.entries()) expect_table(key, written, known);
  if (!written.entries() || written.entries()->size() != (within != nullptr ? 2 : 1)) {
    refuse(key, written,
           "should be one distribution, such as { uniform = [0.2, 0.6] }: uniform, log_uniform, "
           "normal, beta, gamma or triangular");
  }
  const auto family_name = std::find_if(
      known.begin(), known.end(), [&](const std::string& each) { return written.child(each); });
  const auto family = static_cast<Distribution::Family>(family_name - known.begin());
  const std::size_t shapes = *family_name == "beta" ? 2 : *family_name == "gamma" ? 1 : 0;
  std::string part = *family_name;
  try {
    Distribution distribution(family,
                              lists.amounts(key + "." + part, *written.child(part), shapes));
    const Quantity unit = lists.unit.value_or(Quantity{});
    lists.unit = unit;
    if (within != nullptr) {
      part = "within";
      const std::vector<double> ends = lists.amounts(key + ".within", *within, 0);
      if (ends.size() != 2) refuse(key + ".within", *within, "should be [low, high]");
      distribution.truncate(ends[0], ends[1]);
    }
    // Most draws would be refused, and by a number that the user never wrote.
    if (!lists.hint.empty() && distribution.quantile(0.5) > lists.info->range.high) {
      refuse(key, written,
             fmt::format("should give numbers {}{}", lists.info->range.describe(), lists.hint));
    }
    return {.key = name, .distribution = distribution, .unit = unit, .written = written};
  } catch (const std::domain_error& form) {
    refuse(key + "." + part, *written.child(part),
           fmt::format("should be {}{}{}", form.what(),
                       lists.rows != nullptr ? " (" + lists.rows->where(lists.row) + ")" : "",
                       lists.hint));
  }
}

}  // namespace

Value Input::at(double share) const {
  const double amount = distribution.quantile(share);
  Value value = in_unit(unit, whole ? std::round(amount) : amount);
  value.source = written.source;
  value.line = written.line;
  return value;
}

std::vector<Input> read_inputs(const std::string& key, const Value& inputs,
                               const std::vector<ParameterInfo>& parameters, const Table* rows,
                               std::size_t row) {
  std::vector<Input> found;
  for (const auto& [name, written] : by_full_key(inputs)) {
    const ParameterInfo* info = parameter_of(name, parameters);
    found.push_back(read_input(key, name, written, {rows, row, info}));
    found.back().whole = info != nullptr && info->type == ParameterType::whole;
  }
  return found;
}

std::vector<std::string> input_columns(const Value& inputs) {
  if (const std::optional<std::string> name = named_column(inputs)) return {*name};
  std::vector<std::string> names;
  const auto add = [&](const Value& inner) {
    for (const std::string& name : input_columns(inner)) names.push_back(name);
  };
  if (inputs.list()) std::for_each(inputs.list()->begin(), inputs.list()->end(), add);
  if (inputs.entries()) {
    for (const auto& [name, inner] : *inputs.entries()) add(inner);
  }
  return names;
}

}  // namespace epitie::study
