#pragma once

#include <string>

#include "core/results.hpp"
#include "stats/count_regression.hpp"
#include "survey/analyses/formula.hpp"

namespace epitie::survey {

struct RegressionOptions {
  std::string formula;
};

/// Negative binomial regression: the tables `coefficients` and `fit`.
Results regress(const Table& data, const RegressionOptions& options);

/// The formula's counts and predictors in the given rows, which must be complete. Text columns and
/// factors are compared with their first level.
CountData count_data(const Table& data, const Formula& formula,
                     const std::vector<std::size_t>& rows);

/// `term, estimate, se, ratio, low, high, p`; the limits are those of the ratio.
Table coefficient_table(const CountData& data, const CountFit& fit);

/// Says where a fit lies on a boundary or has no errors.
void warn_of_weak_fit(const CountData& data, const CountFit& fit, Results& results);

}  // namespace epitie::survey
