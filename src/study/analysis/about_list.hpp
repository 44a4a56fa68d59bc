#pragma once

#include <string>
#include <vector>

namespace epitie::study {

/// Makes one sentence of the fact `about` of each scenario, by its clauses between semicolons.
class AboutList {
 public:
  void add(const std::string& sentence);
  /// Empty if none was added. A clause that differs between scenarios is given in each form.
  std::string sentence() const;

 private:
  std::vector<std::vector<std::string>> clauses_;
};

}  // namespace epitie::study
