#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/parameters/parameter.hpp"
#include "survey/targets/targets.hpp"

namespace epitie::survey {

/// The row that a record came from. The table must outlive it.
struct Origin {
  const Table* table = nullptr;
  std::size_t row = 0;
};

/// What a DHS asks about a respondent's partners that needs no dates. Any may be `missing`.
struct PartnerSummary {
  double in_year = missing;      ///< their number in the last 12 months
  double several = missing;      ///< 1 if that is two or more
  double overlapped = missing;   ///< 1 if any two of them were concurrent
  double recent = missing;       ///< 1 after sex in the last three months
  double spouses = missing;      ///< how many of those listed are spouses or live-in partners
  double two_spouses = missing;  ///< 1 if that is two or more
  double union_age = missing;    ///< years since a first union began, if it goes on
};

/// Any number may be `missing`.
struct Respondent {
  Origin origin;
  std::string id;
  double male = missing;
  double age = missing;
  double weight = 1;  ///< cleaning sets it to 0 for those who do not count
  std::string stratum;
  std::string cluster;
  double hiv = missing;
  double hiv_weight = missing;
  double current_partners = missing;  ///< as stated, apart from the rows of partnerships
  double concurrent = missing;        ///< six months ago, by the survey's own indicator
  /// Multiplies the weight in all that concerns partners: 0 for someone who was not asked.
  double asked = 1;
  PartnerSummary partners{};

  std::size_t sex() const { return male == 1 ? 1 : 0; }
};

/// Times are in years before the interview. Any number may be `missing`.
struct Partnership {
  Origin origin;
  std::size_t respondent = 0;
  double start = missing;
  double last_sex = missing;
  double ongoing = missing;
  double partner_older_by = missing;
  double condom = missing;
  double acts = missing;  ///< in the recall window
  double acts_per_month = missing;
  bool start_inferred = false;
  bool active = false;  ///< at the reference time; set by cleaning
  bool spouse = false;  ///< or a live-in partner
  int rank = 0;         ///< in a DHS, from 0 for the most recent partner

  double end() const { return ongoing == 1 ? 0 : last_sex; }
};

/// What one sex's answers allow. Only a DHS may lack any of it.
struct Coverage {
  bool dates = true;      ///< of first and last sex, which show the ties that were active
  bool indicator = true;  ///< `Respondent::concurrent`, which stands in for them
  bool last_sex = true;   ///< with the most recent partner

  bool gives_concurrency() const { return dates || indicator; }
  bool gives_degree() const { return dates || (indicator && last_sex); }
};

/// A survey in one form, whatever files it came in, with a record of what was done to it.
struct Interviews {
  std::vector<Respondent> respondents;
  std::vector<Partnership> partnerships;
  bool asks_ongoing = false;
  bool sexes_sampled_apart = false;    ///< so that the weights do not give the share of men
  std::array<Coverage, 2> coverage{};  ///< women, men
  /// For each file, a line that says which column played which role.
  std::vector<std::string> readings{};

  // Set by cleaning.
  AgeRange ages;
  std::array<bool, 2> has_sex{};  ///< women, men
  std::vector<double> degree;     ///< of each respondent, at the reference time
  std::vector<double> window;     ///< years back for which all of their partnerships are listed

  Table changes{{"file", "line", "id", "action", "reason"}};
  std::vector<std::string> assumptions;

  /// Years before the interview at which ties are counted (UNAIDS Reference Group 2010).
  double reference_time() const { return asks_ongoing ? 0 : 0.5; }
  void record(Origin origin, const std::string& id, const char* action, std::string reason);
  void record(const Partnership& tie, const char* action, std::string reason);
  /// Adds a respondent. An id that is already taken is an InputError.
  void add(Respondent respondent);

  std::unordered_map<std::string, std::size_t> index_of_id;
};

Interviews tidy_interviews(const Table& respondents, const Table& partnerships,
                           const TargetOptions& options);
Interviews dhs_interviews(const std::vector<Table>& recodes);

/// Drops or repairs what cannot be used, and settles which ties are active.
void clean(Interviews& interviews, const TargetOptions& options);

}  // namespace epitie::survey
