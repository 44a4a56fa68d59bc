#pragma once

#include <string>
#include <vector>

#include "core/burden.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {

/// How one alternative is set against the baseline.
struct Comparison {
  std::optional<Extent> baseline;  ///< empty if the model does not say when things happen
  Period ages;                     ///< that either arm simulates
  ComparedYears years;
  std::vector<Notice> notices;  ///< of what makes the comparison mislead
};

/// One for each alternative. Throws InputError if `[impact]` asks for years outside the run.
std::vector<Comparison> compare_arms(const Plan& plan, const Point& point);
/// Has the point's runs keep what the comparisons need, and adds their notices to the point's.
void arrange_comparisons(const Plan& plan, Point& point);

}  // namespace epitie::study
