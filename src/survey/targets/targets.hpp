#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/results.hpp"
#include "core/units.hpp"
#include "io/tables/dates.hpp"
#include "io/tables/table_reader.hpp"
#include "survey/input/roles.hpp"

namespace epitie::survey {

/// Whose reports set the number of ties, and what is said about them.
enum class Trust { both, men, women };

/// Completed years of age, both ends included.
struct AgeRange {
  int youngest = 0;
  int oldest = 0;
};

struct TargetOptions {
  ColumnNames columns;
  std::optional<bool> male;          ///< everyone's sex, where no column gives it
  std::optional<AgeRange> ages;      ///< by default, those at which both sexes were interviewed
  std::optional<double> male_share;  ///< of the population
  Duration recall{1};                ///< how far back the survey asks about partners
  Trust trust = Trust::both;
  DateOrder dates = DateOrder::unknown;
  std::string country;   ///< whose life table the scenario uses
  bool scenario = true;  ///< false skips the scenario, and the second or so of fitting it
};

/// A range such as "15-49".
AgeRange parse_age_range(const std::string& text);

/// Network targets from one row for each respondent and one for each partnership. Gives the tables
/// `targets`, `changes` (rows dropped or repaired) and `change_counts`, and `scenario.toml`.
Results targets(const Table& respondents, const Table& partnerships, const TargetOptions& options);

/// The same from DHS recodes: women's, men's and HIV results, in any order, merged or not. What
/// they cannot give is left out, and so is `scenario.toml` if they do not describe a network.
Results dhs_targets(const std::vector<Table>& recodes, const TargetOptions& options);

/// The columns that `dhs_targets` can use. A recode has thousands, so read only these.
std::vector<std::string> dhs_columns();

/// Reads those columns of a recode. Flat ASCII is an InputError that says what to download.
Table read_dhs_recode(const std::string& path, ReadOptions options = {});

}  // namespace epitie::survey
