#pragma once

#include <string>
#include <vector>

#include "survey/input/dhs/recode.hpp"
#include "survey/input/interviews.hpp"

namespace epitie::survey::dhs {

/// Where someone was found, which is all that links an interview to an HIV test.
struct Address {
  double cluster = missing;
  double structure = missing;  ///< only in surveys that number households within structures
  double household = missing;
  double line = missing;

  bool known() const;
  std::string key(bool with_structure = false) const;
};

/// For each row of a recode, from its variables or else from the parts of its case id.
std::vector<Address> addresses_in(const Recode& recode);

/// A recode's case ids, with single spaces. Empty if it has none.
std::vector<std::string> case_ids_in(const Recode& recode);

/// Gives respondents their HIV results, from the rows of their interviews or from others.
class HivResults {
 public:
  /// `addresses` are the respondents'.
  HivResults(const std::vector<Address>& addresses, Interviews& survey);

  /// For the recode's respondents from `first` on. Gives the roles of the variables that it took.
  std::vector<std::string> read_merged(RecodeFile& file, const Recode& recode, std::size_t first);
  /// From rows that are no interview. Gives the same.
  std::vector<std::string> join(RecodeFile& file, const std::vector<std::size_t>& rows);
  /// Warns of a sex with no result, if any file was meant to have some.
  void note_untested();

 private:
  class Tests;
  void give(const Tests& tests, std::size_t row, std::size_t respondent);

  const std::vector<Address>& addresses_;
  Interviews& survey_;
  bool any_file_ = false;
};

}  // namespace epitie::survey::dhs
