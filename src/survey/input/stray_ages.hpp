#pragma once

#include <vector>

namespace epitie::survey {

/// Whole years of age that lie far from all the others in a survey.
struct StrayAges {
  std::vector<double> codes;   ///< those that questionnaires use for no answer, such as 99
  std::vector<double> others;  ///< which may be slips, or true
};

StrayAges stray_ages(std::vector<double> ages);

}  // namespace epitie::survey
