#pragma once

#include <gtest/gtest.h>

#include <string>

#include "core/table.hpp"

namespace epitie::test {

/// A number from the first row that has `name` in any cell.
inline double value_of(const Table& table, const std::string& name,
                       const char* column = "estimate") {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const Column& each : table.columns) {
      if (each.is_text && each.texts[row] == name) return table.numbers(column)[row];
    }
  }
  ADD_FAILURE() << "no row for " << name;
  return missing;
}

/// The estimate is within three standard errors of the truth, and that error is under `precision`
/// of it, so that a wide one cannot pass.
inline void expect_recovered(const Table& table, const std::string& name, double truth,
                             double precision = 0.1) {
  EXPECT_NEAR(value_of(table, name), truth, 3 * value_of(table, name, "se")) << name;
  EXPECT_LT(value_of(table, name, "se"), precision * truth) << name;
}

}  // namespace epitie::test
