#pragma once

#include <string>
#include <vector>

#include "core/table.hpp"
#include "scan/satscan/parameter_file.hpp"

namespace epitie::scan {

/// A purely spatial scan counts the lines from StartDate to EndDate. Others are refused, or with
/// StudyPeriodCheckType=1 left out. A file with no dates is kept whole.
void keep_study_period(Table& counts, const Column& dates, ParameterFile& file,
                       std::vector<std::string>& warnings);

}  // namespace epitie::scan
