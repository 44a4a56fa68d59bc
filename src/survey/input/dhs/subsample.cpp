#include <algorithm>
#include <array>
#include <cmath>

#include "survey/input/dhs/partners.hpp"

namespace epitie::survey::dhs {
namespace {

/// Fewer blanks than this are refusals, which DHS keeps in its denominators.
constexpr double most_refusals = 0.05;
/// Fewer undated partners than this are lapses of memory.
constexpr double most_undated = 0.15;

class Subsample {
 public:
  Subsample(const Recode& recode, Interviews& survey)
      : recode_(recode), survey_(survey), asked_(recode.rows().size(), 1) {}

  std::vector<double> factors() {
    find_those_not_asked();
    find_those_not_asked_dates();
    return asked_;
  }

 private:
  /// What a row shows of the last year's sex.
  enum Sign : std::size_t { answered, unanswered, never, long_ago, nothing };

  bool given(const char* variable, std::size_t row) const {
    return !std::isnan(recode_.code(variable, row));
  }
  double weight(std::size_t row) const {
    return recode_.has("v005") ? std::fmax(recode_.code("v005", row), 0) : 1;
  }
  double age_at_first_sex(std::size_t row) const {
    return recode_.code(recode_.has("v531") ? "v531" : "v525", row);
  }

  Sign sign(std::size_t row, bool zeros_given) const {
    const double last = last_sex_code(recode_, row);
    if (given("v766b", row) || given("v767a", row)) return answered;
    if (zeros_given) return unanswered;
    if (CodedTime(last).least >= 1 || last == 499) return long_ago;
    if (!std::isnan(last))
      return recode_.has("v766b") || recode_.has("v767a") ? unanswered : answered;
    if (age_at_first_sex(row) == 0) return never;
    const bool has_had_sex = recode_.has("v531") || recode_.has("v525") || given("v836", row) ||
                             recode_.code("v502", row) > 0 || given("v509", row);
    // Without a time of last sex, a blank is also what a year with no partner looks like.
    const bool timed = recode_.has("v527") || recode_.has("v529");
    return has_had_sex && timed ? unanswered : nothing;
  }

  void find_those_not_asked() {
    const std::vector<std::size_t>& rows = recode_.rows();
    // Where v766b has a 0 for those who never had sex, a blank in it marks everyone not asked.
    const bool zeros_given = std::ranges::any_of(rows, [&](std::size_t row) {
      return recode_.code("v766b", row) == 0 && !(age_at_first_sex(row) > 0) &&
             std::isnan(last_sex_code(recode_, row));
    });
    std::vector<Sign> signs;
    std::array<double, 5> counts{};
    std::array<double, 5> weights{};
    std::array<double, 5> told{};  // of the unanswered, how many could have shown each sign
    for (const std::size_t row : rows) {
      signs.push_back(sign(row, zeros_given));
      ++counts[signs.back()];
      weights[signs.back()] += weight(row);
      if (signs.back() != unanswered) continue;
      told[never] += std::isnan(age_at_first_sex(row)) ? 0 : 1;
      told[long_ago] += std::isnan(last_sex_code(recode_, row)) ? 0 : 1;
    }
    const double due = counts[answered] + counts[unanswered];
    if (counts[answered] == 0 || counts[unanswered] <= most_refusals * due) return;
    // Those with nothing to answer look alike in and out of the subsample, unless the question
    // that shows it was itself kept for the subsample. So they count for its share.
    const double share = weights[answered] / (weights[answered] + weights[unanswered]);
    const auto factor = [&](Sign s) { return told[s] > counts[unanswered] / 2 ? share : 1; };
    const std::array<double, 5> factors{1, 0, factor(never), factor(long_ago), share};
    for (std::size_t i = 0; i < rows.size(); ++i) asked_[i] = factors[signs[i]];
    survey_.assumptions.push_back(fmt::format(
        "{:.0f} of {} ({:.0f}%) have no answer on partners ({}), as when only a subsample is "
        "asked. They count for ages and HIV, and the others stand for them in all that concerns "
        "partners.",
        counts[unanswered], recode_.who(), 100 * counts[unanswered] / rows.size(),
        recode_.names("v527 v766b v767a", true)));
  }

  /// Those who gave dates stand for the others with such partners: a spouse, another, or several.
  void find_those_not_asked_dates() {
    if (!recode_.has("v852a")) return;
    const std::vector<std::size_t>& rows = recode_.rows();
    constexpr std::size_t no_partner = 3;
    const auto group = [&](std::size_t row) -> std::size_t {
      const double relation = recode_.code("v767a", row);
      if (given("v767b", row)) return 2;
      return std::isnan(relation) ? no_partner : (relation == 1 || relation == 7 ? 0 : 1);
    };
    const auto dated = [&](std::size_t row) {
      if (group(row) != 2) return given("v852a", row);
      return given("v852a", row) || given("v852b", row);
    };
    std::array<double, 4> all{};
    std::array<double, 4> with_dates{};
    std::array<double, 2> counts{};  // a spouse's start is often skipped, so it shows nothing
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t kind = group(rows[i]);
      if (asked_[i] == 0) continue;
      all[kind] += weight(rows[i]);
      if (dated(rows[i])) with_dates[kind] += weight(rows[i]);
      if (kind == 1 || kind == 2) ++counts[dated(rows[i]) ? 1 : 0];
    }
    if (counts[0] <= most_undated * (counts[0] + counts[1])) return;
    for (const std::size_t kind : {0, 1, 2}) {
      if (all[kind] > 0 && with_dates[kind] == 0) return;
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t kind = group(rows[i]);
      if (kind != no_partner) asked_[i] *= dated(rows[i]) ? all[kind] / with_dates[kind] : 0;
    }
    survey_.assumptions.push_back(fmt::format(
        "Of {} with a partner other than one spouse, {:.0f}% have no date of first sex ({}), as "
        "when only a subsample is asked. Those with dates stand for the others who have the same "
        "kind of partners.",
        recode_.who(), 100 * counts[0] / (counts[0] + counts[1]),
        recode_.names("v852a v852b", true)));
  }

  const Recode& recode_;
  Interviews& survey_;
  std::vector<double> asked_;
};

}  // namespace

std::vector<double> asked_of_partners(const Recode& recode, Interviews& survey) {
  return Subsample(recode, survey).factors();
}

}  // namespace epitie::survey::dhs
