#pragma once

#include <cstddef>
#include <map>
#include <vector>

namespace epitie {

/// The values that look like a questionnaire's codes for a missing answer, such as 98, 999 or -9,
/// with how often each occurs. Such a number counts only if it stands apart from the others, or is
/// far more common than its neighbours.
std::map<double, std::size_t> missing_code_lookalikes(const std::vector<double>& values);

}  // namespace epitie
