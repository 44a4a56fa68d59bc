#pragma once

#include "core/results.hpp"
#include "survey/input/roles.hpp"

namespace epitie::survey {

struct DilutionOptions {
  ColumnNames columns;
};

/// Coital dilution (Jenness 2015, chapter 1) from one row for each person and month, with the
/// columns `id`, `degree` and `acts`, and where known `unprotected_acts`, `sex` and `duration` (of
/// the longest partnership). Gives the tables `ratios`, `predicted` and `dilution`.
Results dilution(const Table& calendar, const DilutionOptions& options = {});

}  // namespace epitie::survey
