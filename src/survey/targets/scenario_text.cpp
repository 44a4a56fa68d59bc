#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/results/input_copy.hpp"
#include "population/countries.hpp"
#include "survey/targets/estimates.hpp"
#include "survey/targets/stand_ins.hpp"
#include "survey/targets/trial_run.hpp"

namespace epitie::survey {
namespace {

/// Words as TOML comment lines. A file's name may hold anything, so only plain letters stay.
std::string comment_lines(std::string text, std::string_view indent = "") {
  text = without_folders(text);
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  std::string lines = "#";
  std::size_t line_start = 0;
  for (const std::string& word : split(text, ' ')) {
    if (lines.size() - line_start + word.size() >= 100) {
      line_start = lines.size() + 1;
      lines.append("\n#").append(indent);
    }
    lines += " " + word;
  }
  return lines + "\n";
}

/// A sex with no estimate takes the other's.
std::array<double, 2> for_both_sexes(const BySex& statistic) {
  const double women = statistic[0].value;
  const double men = statistic[1].value;
  return {std::isnan(women) ? men : women, std::isnan(men) ? women : men};
}

class ScenarioWriter {
 public:
  ScenarioWriter(const Estimates& found, Interviews& survey, const TargetOptions& options)
      : found_(found),
        survey_(survey),
        country_(options.country),
        targets_(found, survey, options.trust) {}

  std::string text() {
    if (const std::vector<std::string> lacking = targets_.lacking(); !lacking.empty()) {
      assume(
          "No scenario is written, as the survey neither gives nor bounds these: {}. Start from "
          "`epitie new ghana`, and put in the estimates that there are.",
          join(lacking));
      return "";
    }
    choose_life_table();
    note_defaults();
    note_stand_ins();
    balance_concurrency();
    calibrate_exit_rate(fit_age_gap());
    return heading() + body();
  }

 private:
  template <typename... Args>
  void assume(fmt::format_string<Args...> format, Args&&... args) {
    survey_.assumptions.push_back(fmt::format(format, std::forward<Args>(args)...));
  }

  void choose_life_table() {
    if (!country_.empty()) {
      const std::vector<std::string> known = country_names();
      if (std::count(known.begin(), known.end(), country_) > 0) return;
      throw InputError(
          "--country is \"{}\", but the built-in life tables are those of {}; for "
          "another, set population.life_table in the scenario",
          country_, join(known));
    }
    assume("Death rates are Ghana's; --country or population.life_table gives others.");
    // The simulator's own default covers these ages only.
    if (survey_.ages.youngest < 15 || survey_.ages.oldest >= 55) country_ = "ghana";
  }

  void note_defaults() {
    std::vector<std::string> absent;
    if (std::isnan(found_.acts_per_year.value)) absent.emplace_back("acts");
    if (std::isnan(found_.condom_use.value)) absent.emplace_back("condom use");
    if (std::isnan(for_both_sexes(found_.prevalence_by_sex)[0]))
      absent.emplace_back("HIV prevalence");
    if (!absent.empty()) {
      assume("The simulator's defaults stand in for what the survey lacks: {}.", join(absent));
    }
    if (std::isnan(found_.age_gap.value))
      assume("With no partners' ages, age plays no part in ties.");
  }

  void note_stand_ins() {
    for (const auto& [key, note] : {std::pair("concurrency", targets_.concurrency_note),
                                    std::pair("mean_degree", targets_.degree_note),
                                    std::pair("duration", targets_.duration_note)}) {
      if (note.empty()) continue;
      assume(
          "network.main.{} in the scenario is a stand-in, not an estimate: {}. Replace it from "
          "another survey, or vary it in [uncertainty].",
          key, note);
    }
    if (!survey_.has_sex[0] || !survey_.has_sex[1]) return;
    const bool of_men = std::isnan(found_.prevalence_by_sex[0].value);
    if (of_men == std::isnan(found_.prevalence_by_sex[1].value)) return;
    assume("hiv.initial_prevalence in the scenario is the {}'s for both sexes.",
           of_men ? "men" : "women");
  }

  /// The comment on a target's line.
  static std::string remark(const std::string& stand_in, const std::string& usual) {
    if (!stand_in.empty()) return "  # STAND-IN, not estimated by the survey: see above";
    return usual.empty() ? "" : "  # " + usual;
  }

  /// Reconciling gives each sex another mean degree than it reported, which bounds its concurrency:
  /// the concurrent have from 2 to `max_degree` ties, and the others at most 1.
  void balance_concurrency() {
    constexpr double margin = 0.95;  // a target on the very bound cannot be fitted
    for (const std::size_t sex : {0, 1}) {
      const double share = sex == 1 ? found_.male_share.value : 1 - found_.male_share.value;
      const double degree = targets_.mean_degree / 2 / share;
      const double least = (degree / margin - 1) / (max_degree() - 1);
      const double possible = std::min(std::max(concurrency_[sex], least), margin * degree / 2);
      if (possible == concurrency_[sex]) continue;
      assume(
          "A {} concurrency of {:.4f} does not fit a mean degree of {:.3f} for that sex, so the "
          "scenario has {:.4f}.",
          sex_names[sex], concurrency_[sex], degree, possible);
      concurrency_[sex] = possible;
    }
  }

  /// Respondents name partners of any age, but the simulated people span only the survey's ages.
  TrialRun fit_age_gap() {
    // Exits end too few short ties for their rate to matter.
    const bool simulate = days_ > days_per_year / 2;
    TrialRun first = try_scenario(body(), simulate);
    const int wanted = age_terms_;
    while (first.objection && age_terms_ > 0) {
      --age_terms_;
      TrialRun simpler = try_scenario(body(), simulate);
      if (simpler.objection) continue;
      assume("No network of these ages has the reported age gaps, so the scenario {}.",
             age_terms_ == 1 ? "leaves their mean free" : "leaves them out");
      return simpler;
    }
    age_terms_ = wanted;
    if (first.objection)
      assume("The scenario needs editing before it will run: {}", *first.objection);
    return first;
  }

  /// Ties break up at 1 / duration - 2 * exit_rate, which leaves room for those that exits end. How
  /// many those are depends on the age pyramid and on who has ties, so it is measured.
  void calibrate_exit_rate(const TrialRun& trial) {
    if (!(trial.duration_days > 0)) return;
    const double excess = days_per_year / trial.duration_days - days_per_year / days_;
    exit_rate_ = std::max(0.0, exit_rate_ + excess / 2);
    exit_rate_calibrated_ = true;
    if (exit_rate_ <= highest_exit_rate()) return;
    const double estimated = days_;
    days_ *= highest_exit_rate() / exit_rate_;
    assume(
        "Deaths and ageing out alone would end ties sooner than the estimated {:.0f} days, so "
        "the scenario has {:.0f}.",
        estimated, days_);
  }

  /// Just under the rate at which exits alone would end ties as fast as the duration says.
  double highest_exit_rate() const { return 0.48 * days_per_year / days_; }

  double max_degree() const { return std::clamp(std::ceil(found_.max_degree), 3.0, 30.0); }

  std::string heading() const {
    std::set<std::string> files;
    for (const Respondent& person : survey_.respondents) files.insert(person.origin.table->source);
    std::string text = comment_lines(fmt::format(
        "Made by `epitie survey targets` from {}. The standard errors are in targets.csv, and the "
        "rows that were dropped or repaired in changes.csv.",
        files.begin()->empty() ? "a survey" : join({files.begin(), files.end()})));
    text += "#\n# Assumptions:\n";
    for (const std::string& sentence : survey_.assumptions)
      text += comment_lines("- " + sentence, "  ");
    return text + "\n";
  }

  std::string body() const {
    return "model = \"network\"\nseed = 1\nreplicates = 20\nyears = 20\n" + population() +
           network() + hiv();
  }

  std::string population() const {
    std::string text = fmt::format(
        "\n[population]\nsize = 10000\nmale_share = {:.4f}\nentry_age = {}\nexit_age = {}\n"
        "entry_rate = \"{:.4f} / year\"  # keeps the youngest ages at their share\n",
        found_.male_share.value, survey_.ages.youngest, survey_.ages.oldest + 1,
        found_.entry_rate.value);
    if (!country_.empty()) {
      text += fmt::format("country = \"{}\"  # for its death rates\n", country_);
      text += "mortality_year = 2015  # set this to the year of the survey\n";
    }
    text += "\n[population.ages]  # shares of each sex at the start\n";
    for (const std::size_t sex : {0, 1}) {
      for (const auto& [ages, share] : found_.age_bands) {
        text += fmt::format("\"{} {}-{}\" = {:.4f}\n", sex_names[sex], ages.youngest, ages.oldest,
                            for_both_sexes(share)[sex]);
      }
    }
    return text;
  }

  std::string network() const {
    std::string text = "\n[network.main]\n";
    const double women = found_.reported_degree[0].value;
    const double men = found_.reported_degree[1].value;
    const std::string reports = fmt::format("men report {:.4g} and women {:.4g}", men, women);
    text += fmt::format("mean_degree = {:.4g}{}", targets_.mean_degree,
                        remark(targets_.degree_note, std::isnan(women + men) ? "" : reports));
    text += fmt::format(
        "\nconcurrency = {{ male = {:.4g}, female = {:.4g} }}{}\n"
        "max_degree = {}\nduration = \"{:.1f} days\"{}\n",
        concurrency_[1], concurrency_[0],
        remark(targets_.concurrency_note, "share with 2 or more ties"), max_degree(), days_,
        remark(targets_.duration_note, "the least certain target: try others"));
    text +=
        fmt::format("exit_rate = \"{:.4g} / year\"  # deaths and ageing out{}\n", exit_rate_,
                    exit_rate_calibrated_ ? ", calibrated on one run to give that duration" : "");
    if (age_terms_ > 0) {
      const double gap = found_.age_gap.value;
      text += fmt::format(
          "age_gap = {{ centre = {:.3f}, spread = {:.3f}{} }}  # his age minus hers\n", gap,
          found_.age_gap_spread.value, age_terms_ > 1 ? fmt::format(", mean = {:.3f}", gap) : "");
    }
    if (!std::isnan(found_.acts_per_year.value)) {
      text += fmt::format("act_rate = \"{:.4g} / year\"  # per tie\n", found_.acts_per_year.value);
    }
    if (!std::isnan(found_.condom_use.value)) {
      text += fmt::format("condom_use = {:.4g}\n", found_.condom_use.value);
    }
    return text + "hold = \"targets\"  # as the population changes\n";
  }

  std::string hiv() const {
    const auto [women, men] = for_both_sexes(found_.prevalence_by_sex);
    std::string text;
    if (!std::isnan(women)) {
      text = fmt::format("\n[hiv]\ninitial_prevalence = {{ male = {:.4g}, female = {:.4g} }}\n",
                         men, women);
    }
    return text +
           "\n# These do not come from the survey. Set them for your population.\n"
           "[art]\ncoverage = 0.0\n\n[circumcision]\ncoverage = 0.0\n";
  }

  const Estimates& found_;
  Interviews& survey_;
  std::string country_;
  NetworkTargets targets_;
  std::array<double, 2> concurrency_ = targets_.concurrency;
  double days_ = std::max(0.1, days_per_year* targets_.duration);
  double exit_rate_ =
      std::min(1.0 / (survey_.ages.oldest + 1 - survey_.ages.youngest), highest_exit_rate());
  bool exit_rate_calibrated_ = false;
  int age_terms_ = std::isnan(found_.age_gap.value) ? 0 : 2;  ///< the spread, then the mean too
};

}  // namespace

std::string scenario_text(const Estimates& estimates, Interviews& interviews,
                          const TargetOptions& options) {
  return ScenarioWriter(estimates, interviews, options).text();
}

}  // namespace epitie::survey
