#pragma once

#include "simulator/coinfections/spec.hpp"

namespace epitie {

/// Reads keys whose defaults come from the same table of a built-in infection, if one was named.
struct PresetReader {
  ParameterReader in;
  Value preset;

  PresetReader section(std::string_view name) const {
    const Value* inner = preset.child(name);
    return {in.section(name), inner != nullptr ? *inner : Value()};
  }
  bool has(std::string_view key) const { return in.has(key) || preset.child(key) != nullptr; }
  Parameter with(Parameter parameter) const {
    if (const Value* value = preset.child(parameter.key)) parameter.fallback = *value;
    return parameter;
  }
};

/// Reads an infection's `stages`, `first_stage` and `initial_stage`.
void read_coinfection_stages(const PresetReader& keys, CoinfectionSpec& spec);

}  // namespace epitie
