#include "study/design/parameter_table.hpp"

#include <array>

#include "core/text.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {
namespace {

void add_parameters(Table& table, const std::string& model,
                    const std::vector<ParameterInfo>& parameters) {
  constexpr std::array types{"number", "whole", "duration", "rate", "flag",
                             "choice", "text",  "file",     "list", "table"};
  for (const ParameterInfo& info : parameters) {
    const Dimension dimension = info.type == ParameterType::duration ? Dimension::time
                                : info.type == ParameterType::rate   ? Dimension::per_time
                                                                     : Dimension::none;
    const std::string range = info.choices.empty() ? info.range.describe(dimension)
                                                   : "\"" + join(info.choices, "\", \"") + "\"";
    table.add_row({model, info.key, types.at(static_cast<std::size_t>(info.type)), info.unit, range,
                   info.fallback ? info.fallback->to_toml() : "", info.varies ? 1.0 : 0.0,
                   info.help, info.source});
  }
}

}  // namespace

Table parameter_table(const std::vector<Model>& models, const std::string& only) {
  Table table({"model", "key", "type", "unit", "range", "default", "varies", "help", "source"});
  std::vector<std::string> names{"study"};
  if (only.empty() || only == "study") {
    const ParameterReader reader = ParameterReader::catalogue();
    read_settings(reader);
    add_parameters(table, "study", reader.table());
  }
  for (const Model& model : models) {
    names.push_back(model.name);
    if (only.empty() || only == model.name) {
      add_parameters(table, model.name, model_parameters(model));
    }
  }
  if (table.rows() == 0)
    throw InputError("there is no model \"{}\"; {}", only, suggest(only, names));
  return table;
}

}  // namespace epitie::study
