#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"
#include "stats/distribution.hpp"

namespace epitie::study {

/// A key that is drawn from a distribution.
struct Input {
  std::string key;
  Distribution distribution;
  Quantity unit;
  bool whole = false;  ///< the key takes whole numbers, so draws are rounded
  Value written;       ///< where it was declared

  /// The value that this share of draws falls below, with its unit.
  Value at(double share) const;
};

/// Reads the table `key`, such as `uncertainty.inputs`. A parameter written "column:NAME" comes
/// from this row of `rows`. `parameters` is the model's table.
std::vector<Input> read_inputs(const std::string& key, const Value& inputs,
                               const std::vector<ParameterInfo>& parameters,
                               const Table* rows = nullptr, std::size_t row = 0);
/// The columns that a table of inputs names.
std::vector<std::string> input_columns(const Value& inputs);

}  // namespace epitie::study
