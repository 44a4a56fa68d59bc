#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"

namespace epitie::study {

/// Every key of the study, under the model name "study", and of each model. The columns are model,
/// key, type, unit, range, default, varies (may be a schedule, or differ by group), help and
/// source. `only` names one model or "study"; it is an InputError if there is none of that name.
Table parameter_table(const std::vector<Model>& models, const std::string& only = "");

}  // namespace epitie::study
