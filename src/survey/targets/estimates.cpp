#include "survey/targets/estimates.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/error.hpp"

namespace epitie::survey {
namespace {

/// What one partnership adds to a ratio; nothing if either part is `missing`.
struct Contribution {
  double above = missing;
  double below = 1;
};

class Estimator {
 public:
  Estimator(Interviews& survey, const TargetOptions& options) : survey_(survey), options_(options) {
    for (const std::size_t sex : {0, 1}) people_[sex] = total(sex, [](std::size_t) { return 1; });
    for (const std::size_t sex : {0, 1}) {
      asked_[sex] = total(sex, [&](std::size_t i) { return survey.respondents[i].asked; });
      reports_[sex] = asked_[sex].value > 0;
    }
    male_share_ = male_share();
    trust_in_men_ = trust_in_men();
  }

  void add_people(Estimates& found) const {
    found.male_share = male_share_;
    const std::vector<double>& degree = survey_.degree;
    found.mean_degree = mean_degree();
    found.max_degree = *std::max_element(degree.begin(), degree.end());
    for (const std::size_t sex : {0, 1}) {
      if (survey_.coverage[sex].gives_degree()) {
        found.reported_degree[sex] = reported(sex, [&](std::size_t i) { return degree[i]; });
      }
      if (survey_.coverage[sex].gives_concurrency()) {
        found.concurrency[sex] = reported(sex, [&](std::size_t i) { return degree[i] >= 2; });
      }
      found.prevalence_by_sex[sex] = prevalence(sex);
    }
    found.prevalence = overall(found.prevalence_by_sex);
    found.entry_rate = entry_rate();
    for (int from = survey_.ages.youngest; from <= survey_.ages.oldest; from = from / 5 * 5 + 5) {
      const int to = std::min(from / 5 * 5 + 4, survey_.ages.oldest);
      const auto inside = [&](std::size_t i) {
        return survey_.respondents[i].age >= from && survey_.respondents[i].age < to + 1;
      };
      found.age_bands.push_back({{from, to}, {mean(0, inside), mean(1, inside)}});
    }
  }

  void add_partner_summaries(Estimates& found) const {
    const auto summary = [&](std::size_t i) { return survey_.respondents[i].partners; };
    for (const std::size_t sex : {0, 1}) {
      const auto of = [&](double PartnerSummary::*field) {
        return reported(sex, [&](std::size_t i) { return summary(i).*field; });
      };
      found.partners_last_year[sex] = of(&PartnerSummary::in_year);
      found.multiple_partners[sex] = of(&PartnerSummary::several);
      found.cumulative_concurrency[sex] = of(&PartnerSummary::overlapped);
      if (survey_.coverage[sex].dates) continue;
      found.recent_sex[sex] = of(&PartnerSummary::recent);
      found.multiple_spouses[sex] = of(&PartnerSummary::two_spouses);
    }
    if (!std::isnan(found.duration.value)) return;
    std::vector<double> years(survey_.respondents.size());
    std::vector<double> unions(years.size());
    for (std::size_t i = 0; i < years.size(); ++i) {
      if (std::isnan(summary(i).union_age)) continue;
      years[i] = summary(i).union_age;
      unions[i] = 1;
    }
    found.union_duration = pooled(years, reports_) / pooled(unions, reports_);
    found.spouse_share = active_mean([&](const Partnership& tie) {
      return std::isnan(summary(tie.respondent).spouses) ? missing : (tie.spouse ? 1 : 0);
    });
  }

  void add_active_ties(Estimates& found) const {
    const auto gap = [&](const Partnership& tie) {
      return (survey_.respondents[tie.respondent].male == 1 ? -1 : 1) * tie.partner_older_by;
    };
    found.age_gap = active_mean(gap);
    found.age_gap_spread = active_mean(
        [&](const Partnership& tie) { return std::abs(gap(tie) - found.age_gap.value); });
    found.condom_use = active_mean([](const Partnership& tie) { return tie.condom; });
    found.acts_per_year = ratio([&](const Partnership& tie) -> Contribution {
      if (!tie.active) return {};
      if (std::isnan(tie.acts)) return {tie.acts_per_month, 1.0 / 12};
      return {tie.acts, std::fmin(tie.start, options_.recall.years) - tie.end()};
    });
  }

  // In a steady network, ties = starts per year * duration. Only time inside the window counts, so
  // neither censoring nor the ties that ended before it can bias the ratio. With a constant hazard
  // the ages of active ties are exponential too, with the same mean.
  void add_durations(Estimates& found) const {
    found.duration_from_ages = active_mean([&](const Partnership& tie) {
      const bool dated = survey_.coverage[survey_.respondents[tie.respondent].sex()].dates;
      return std::max(tie.start - (dated ? survey_.reference_time() : 0), 0.0);
    });
    if (survey_.asks_ongoing) {
      found.duration_from_starts = ratio([&](const Partnership& tie) {
        return time_and_event(tie, tie.start, survey_.window[tie.respondent]);
      });
      // A window that is cut short stops at an end, so it would hold too many of them.
      found.duration_from_ends = ratio([&](const Partnership& tie) {
        return time_and_event(tie, tie.ongoing == 1 ? infinity : tie.last_sex,
                              options_.recall.years);
      });
    }
    found.duration = found.duration_from_starts.value > 0 ? found.duration_from_starts
                                                          : found.duration_from_ages;
  }

 private:
  using OfPerson = std::function<double(std::size_t)>;
  using Sexes = std::array<bool, 2>;

  Linearised total(std::size_t sex, const OfPerson& value) const {
    std::vector<double> terms(survey_.respondents.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const Respondent& person = survey_.respondents[i];
      if (person.weight > 0 && person.sex() == sex) terms[i] = person.weight * value(i);
    }
    return Linearised::total(std::move(terms));
  }

  Linearised mean(std::size_t sex, const OfPerson& value) const {
    return total(sex, value) / people_[sex];
  }

  /// The mean among those who were asked about partners, and whose value is not `missing`.
  Linearised reported(std::size_t sex, const OfPerson& value) const {
    const auto sum = [&](bool of_values) {
      return total(sex, [&](std::size_t i) {
        const double own = value(i);
        return std::isnan(own) ? 0 : survey_.respondents[i].asked * (of_values ? own : 1);
      });
    };
    return sum(true) / sum(false);
  }

  Linearised mean_degree() const {
    const Sexes known{reports_[0] && survey_.coverage[0].gives_degree(),
                      reports_[1] && survey_.coverage[1].gives_degree()};
    if (!known[0] && !known[1]) return missing;
    if (known != survey_.has_sex) {
      survey_.assumptions.push_back(fmt::format(
          "Only the {}'s answers count their ties, so the mean degree rests on those alone.",
          known[1] ? "men" : "women"));
    }
    return 2 * pooled(survey_.degree, known);
  }

  Linearised overall(const BySex& statistic) const {
    const auto& [women, men] = statistic;
    if (!survey_.has_sex[0] || !survey_.has_sex[1]) return survey_.has_sex[0] ? women : men;
    return (1 - male_share_) * women + male_share_ * men;
  }

  /// A few stray respondents, or `--ages`, may reach below the ages that were really sampled.
  int youngest_sampled() const {
    const auto [youngest, oldest] = survey_.ages;
    const double usual = (people_[0].value + people_[1].value) / (oldest + 1 - youngest);
    std::vector<double> by_year(oldest + 1 - youngest);
    for (const Respondent& person : survey_.respondents) {
      if (person.weight > 0) by_year[static_cast<int>(person.age) - youngest] += person.weight;
    }
    const auto first = std::ranges::find_if(by_year, [&](double sum) { return sum > usual / 5; });
    return youngest + static_cast<int>(first - by_year.begin());
  }

  Linearised entry_rate() const {
    const int from = youngest_sampled();
    const int span = std::min(5, survey_.ages.oldest + 1 - from);
    if (from > survey_.ages.youngest) {
      survey_.assumptions.push_back(fmt::format(
          "Hardly anyone under {0} was interviewed, so the entry rate comes from ages {0}-{1}. To "
          "leave younger ages out of the scenario, give --ages {0}-{2}.",
          from, from + span - 1, survey_.ages.oldest));
    }
    const auto young = [&](std::size_t i) {
      return survey_.respondents[i].age >= from && survey_.respondents[i].age < from + span;
    };
    return overall({mean(0, young), mean(1, young)}) / span;
  }

  Linearised prevalence(std::size_t sex) const {
    const auto tested = [&](bool positive_only) {
      return total(sex, [&](std::size_t i) {
        const Respondent& person = survey_.respondents[i];
        const bool counts = person.hiv_weight > 0 && person.hiv >= (positive_only ? 1 : 0);
        return counts ? person.hiv_weight / person.weight : 0;
      });
    };
    return tested(true) / tested(false);
  }

  /// A sum over ties for each head of the population, from each respondent's sum over their own.
  /// Every tie has one end of each sex, so either sex's reports count all ties, and so does any
  /// weighted average of the two.
  Linearised pooled(const std::vector<double>& sums, Sexes from) const {
    const double men = from[0] && from[1] ? trust_in_men_ : (from[1] ? 1 : 0);
    Linearised result = 0;
    for (const std::size_t sex : {0, 1}) {
      if (!from[sex]) continue;
      const Linearised share = sex == 1 ? men * male_share_ : (1 - men) * (1 - male_share_);
      const auto own = [&](std::size_t i) { return survey_.respondents[i].asked * sums[i]; };
      result = result + share / asked_[sex] * total(sex, own);
    }
    return result;
  }

  Linearised ratio(const std::function<Contribution(const Partnership&)>& of) const {
    std::vector<double> above(survey_.respondents.size());
    std::vector<double> below(above.size());
    for (const Partnership& tie : survey_.partnerships) {
      const Contribution part = of(tie);
      if (std::isnan(part.above + part.below)) continue;
      above[tie.respondent] += part.above;
      below[tie.respondent] += part.below;
    }
    return pooled(above, reports_) / pooled(below, reports_);
  }

  Linearised active_mean(const std::function<double(const Partnership&)>& of) const {
    return ratio(
        [&](const Partnership& tie) { return Contribution{tie.active ? of(tie) : missing}; });
  }

  /// A tie's time inside the window, and whether the event, `years_ago`, fell in it.
  Contribution time_and_event(const Partnership& tie, double years_ago, double window) const {
    if (std::isnan(tie.start) || window <= 0) return {};
    // An event dated to the very month in which the window opens is as likely out as in.
    const double event = years_ago == options_.recall.years ? 0.5 : 1;
    return {std::min(tie.start, window) - tie.end(), years_ago <= window ? event : 0};
  }

  Linearised male_share() {
    if (options_.male_share) return *options_.male_share;
    Linearised sampled = people_[1] / (people_[0] + people_[1]);
    if (!survey_.sexes_sampled_apart && std::abs(sampled.value - 0.5) <= 0.1) return sampled;
    survey_.assumptions.push_back(fmt::format(
        "Men are {:.0f}% of the weighted sample, which is taken to reflect the sampling. The "
        "population is assumed to be half men; --male-share sets that.",
        100 * sampled.value));
    return 0.5;
  }

  double trust_in_men() {
    const auto [women, men] = survey_.has_sex;
    if ((options_.trust == Trust::men && !men) || (options_.trust == Trust::women && !women)) {
      throw InputError("--trust names a sex that was not interviewed; leave it out");
    }
    if (women && men) {
      return options_.trust == Trust::both ? 0.5 : (options_.trust == Trust::men ? 1 : 0);
    }
    survey_.assumptions.push_back(fmt::format(
        "Only {} were interviewed. The {} are assumed to have as many ties in all, and the same "
        "concurrency, ages and HIV prevalence.",
        men ? "men" : "women", men ? "women" : "men"));
    return men ? 1 : 0;
  }

  Interviews& survey_;
  const TargetOptions& options_;
  BySex people_;
  BySex asked_;  ///< about partners
  Sexes reports_{};
  Linearised male_share_;
  double trust_in_men_ = 0;
};

}  // namespace

Estimates estimate(Interviews& interviews, const TargetOptions& options) {
  if (options.male_share && !(*options.male_share > 0 && *options.male_share < 1)) {
    throw InputError("the share of men is {}, but must lie between 0 and 1", *options.male_share);
  }
  const Estimator estimator(interviews, options);
  Estimates found;
  estimator.add_people(found);
  estimator.add_active_ties(found);
  estimator.add_durations(found);
  estimator.add_partner_summaries(found);
  const bool dated = interviews.coverage[0].dates && interviews.coverage[1].dates;
  if (dated && !(found.mean_degree.value > 0 && found.duration.value > 0)) {
    throw InputError(
        "no partnership with a start was {}, so there is no network to describe",
        interviews.asks_ongoing ? "ongoing" : "active six months before the interview");
  }
  return found;
}

}  // namespace epitie::survey
