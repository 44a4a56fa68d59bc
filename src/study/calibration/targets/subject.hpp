#pragma once

#include <string>
#include <vector>

#include "io/tables/downloads/series.hpp"

namespace epitie::study {

/// An outcome's name taken apart: "prevalence_female_15_24" is prevalence, female and 15-24.
struct OutcomeGroup {
  explicit OutcomeGroup(const std::string& outcome);

  /// The name put together again.
  std::string name() const;

  std::string base;
  std::string sex;   ///< empty for both
  std::string ages;  ///< empty for all
};

/// What a file says of its own values that does not fit the outcome that they are fitted to. Each
/// is the rest of a sentence that begins with the target's key.
std::vector<std::string> subject_doubts(const downloads::Series& series,
                                        const std::string& outcome);

}  // namespace epitie::study
