#include "study/calibration/targets/fields.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/outcome_names.hpp"
#include "core/text.hpp"
#include "io/tables/downloads/wording.hpp"
#include "stats/interval.hpp"
#include "study/calibration/targets/subject.hpp"
#include "study/design/cells.hpp"
#include "study/design/refusals.hpp"

namespace epitie::study {
namespace {

using downloads::Figure;
using downloads::Observation;

/// Makes one target of a row and its entry.
struct TargetMaker {
  const TargetFields& fields;
  const Observation& row;
  const std::string& place;

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError("{}{}{} {}", place, place.empty() ? "" : ": ", fields.key, problem);
  }

  std::string field(const std::string& in_row, const std::string& name) const {
    return in_row.empty() ? fields.text(name) : in_row;
  }

  /// With its sex and ages, such as "prevalence_female_15_24".
  std::string outcome_in_group() const {
    const std::string label = field(row.sex, "sex");
    const std::optional<Sex> sex = label.empty() ? Sex::both : sex_named(label);
    if (!sex)
      fail(fmt::format("has sex {}; it should be female, male or both", downloads::cited(label)));
    const std::string of_sex = sex == Sex::both ? "" : sex == Sex::male ? "male" : "female";
    const std::string ages = downloads::age_band(field(row.ages, "ages"));
    std::string outcome = field(row.outcome, "outcome");
    const std::string group(trim(of_sex + " " + ages));
    // The outcome's name may hold the sex or the ages already.
    OutcomeGroup named(outcome);
    const auto agrees = [](std::string& own, const std::string& given) {
      if (own.empty()) own = given;
      return given.empty() || own == given;
    };
    const bool is_one_group = agrees(named.sex, of_sex) && agrees(named.ages, ages);
    if (group.empty()) return outcome;
    if (!is_one_group) return outcome + "_" + outcome_suffix(group);
    // Only men are counted as circumcised.
    if (named.base == "circumcised" && named.sex == "male") named.sex.clear();
    return named.name();
  }

  const Outcome& locate(Target& target) const {
    const RunLayout& layout = fields.layout;
    const bool yearly = !std::isnan(target.year);
    const std::vector<Outcome>& outcomes = yearly ? layout.series_outcomes : layout.outcomes;
    const Outcome* outcome = layout.find(target.outcome, yearly);
    if (outcome == nullptr) {
      std::vector<std::string> names;
      names.reserve(outcomes.size());
      for (const Outcome& each : outcomes) names.push_back(each.name);
      fail(fmt::format(
          "needs the {}outcome {}, which the model does not give{}; {}", yearly ? "yearly " : "",
          downloads::cited(target.outcome),
          field(row.ages, "ages").empty() ? "" : " (age bands are set by outcomes.groups)",
          suggest(target.outcome, names)));
    }
    target.position = outcome - outcomes.data();
    if (yearly) {
      target.row_length = outcomes.size();
      target.match = match_year(target.year, layout.timing(*outcome), layout.years);
    }
    return *outcome;
  }

  double standard_error(double value) const {
    constexpr double width_of_95 = 2 * z_975;
    if (row.sd.given()) return row.sd.scaled();
    const Figure low = row.low.given() ? row.low : fields.figure("low");
    const Figure high = row.high.given() ? row.high : fields.figure("high");
    const Figure sd = fields.figure("sd");
    if (sd.given() && !(row.low.given() && high.given())) return sd.scaled();
    // An entry's bounds lend only their width to the values of a file.
    const bool are_its_own = row.column == nullptr || (row.low.given() && row.high.given());
    if (are_its_own && value > 0 && (low.scaled() > 10 * value || 10 * high.scaled() < value)) {
      fail(fmt::format(
          "has the value {:g}, but bounds of {:g} and {:g}; give all three in one unit, as "
          "fractions or each with a per cent sign",
          value, low.scaled(), high.scaled()));
    }
    const double slack = 1e-9 * std::abs(value);
    if (are_its_own && low.scaled() < high.scaled() &&
        (value < low.scaled() - slack || value > high.scaled() + slack)) {
      fields.warn(fmt::format(
          " has the value {:g} outside its bounds of {:g} and {:g}{}; only their width is used, so "
          "check them",
          value, low.scaled(), high.scaled(), row.column == nullptr ? "" : " in " + place));
    }
    return low.factor == high.factor ? low.factor * ((high.number - low.number) / width_of_95)
                                     : (high.scaled() - low.scaled()) / width_of_95;
  }

  void check_share(const Target& target) const {
    if (target.value > 1) {
      const bool may_be_percent =
          target.value <= 100 && row.value.factor == 1 && !row.value.percent;
      const std::string instead =
          fmt::format(R"(, or write {:g} or "{:g}%")", target.value / 100, target.value);
      fail(fmt::format("has the value {}, but {} is a fraction; for percentages add scale = 0.01{}",
                       target.value, target.outcome,
                       may_be_percent && row.column == nullptr ? instead : ""));
    }
    // No share can vary more than one that is 0 or 1 by the toss of a coin.
    if (target.sd < 0.5) return;
    fail(fmt::format(
        "has an sd of {0:g} for a value of {1:g}, but {2} is a fraction, so it would say nothing. "
        "If percentage points are meant, write {3:g} or \"{0:g}%\"",
        target.sd, target.value, target.outcome, target.sd / 100));
  }

  Target make() const {
    if (field(row.outcome, "outcome").empty()) fail("needs an `outcome`, such as \"prevalence\"");
    if (!row.text.empty()) {
      fail(
          fmt::format("has the value {}, which should be a number, such as 10.1, 10.1%, <0.1 or "
                      "10.1 [9.0 - 11.4]",
                      downloads::cited(row.text)));
    }
    if (!row.value.given()) fail("needs a `value`, or a `file` of values");
    Target target{.outcome = outcome_in_group(),
                  .year = std::isnan(row.year) ? fields.number("year") : row.year,
                  .value = row.value.scaled()};
    const Outcome& outcome = locate(target);
    if (!std::isnan(target.year) && target.match.rows.empty()) return target;
    target.sd = standard_error(target.value);
    if (outcome.scale == Scale::share && (target.value > 1 || target.sd > 0)) check_share(target);
    if (!(target.sd > 0)) {
      const bool file_lacks_it =
          row.column != nullptr && !row.sd.given() && !(row.low.given() && row.high.given());
      const std::string remedy =
          fmt::format(". The file has neither for {}, so give the entry an `sd`{}", target.label(),
                      outcome.scale == Scale::share ? R"(, such as "1%")" : "");
      fail(fmt::format(
          "needs its uncertainty: an `sd` above 0, or a 95% interval as `low` and `high`{}",
          file_lacks_it ? remedy : ""));
    }
    return target;
  }
};

}  // namespace

const Outcome* RunLayout::find(const std::string& name, bool yearly) const {
  const std::vector<Outcome>& among = yearly ? series_outcomes : outcomes;
  const auto found = std::ranges::find(among, name, &Outcome::name);
  return found == among.end() ? nullptr : &*found;
}

Timing RunLayout::timing(const Outcome& outcome) const {
  if (deterministic) return Timing::instant;
  if (outcome.scale == Scale::per_person_year) return Timing::since_last_row;
  const bool yearly_count = outcome.name.find("_per_year") != std::string::npos;
  return yearly_count ? Timing::year_before : Timing::instant;
}

double TargetFields::number(const std::string& name, double fallback) const {
  const Value* given = entry.child(name);
  if (given == nullptr) return fallback;
  const double found = given->number().value_or(missing);
  if (!std::isfinite(found)) refuse(key + "." + name, *given, "should be a plain number");
  return found;
}

Figure TargetFields::figure(const std::string& name) const {
  const Value* given = entry.child(name);
  Figure found;
  if (given != nullptr && given->text() && given->text()->ends_with('%')) {
    const std::optional<downloads::Estimate> estimate = downloads::estimate_in(*given->text(), '.');
    if (estimate && estimate->is_bare()) found = estimate->value;
  }
  if (!found.given()) found.number = number(name);
  found.factor = downloads::factor_for(found.percent, number("scale", 1));
  return found;
}

std::string TargetFields::text(const std::string& name) const {
  return entry.child(name) != nullptr ? cell_text(to_cell(*entry.child(name))) : "";
}

void TargetFields::warn(const std::string& text) const {
  warnings.push_back(entry.where() + (entry.source ? ": " : "") + key + text);
}

downloads::Measure TargetFields::measure(const Observation& row) const {
  const std::string name = row.outcome.empty() ? text("outcome") : row.outcome;
  // The outcome of a group has the scale of everyone's.
  for (const std::vector<Outcome>* among : {&layout.series_outcomes, &layout.outcomes}) {
    const auto found = std::ranges::find(*among, name, &Outcome::name);
    const auto first =
        found != among->end() ? found : std::ranges::find_if(*among, [&](const Outcome& each) {
          return layout.find(name, false) == nullptr && each.name.starts_with(name + "_");
        });
    if (first == among->end()) continue;
    if (first->scale == Scale::share) return downloads::Measure::share;
    return first->scale == Scale::per_person_year ? downloads::Measure::rate
                                                  : downloads::Measure::other;
  }
  return downloads::Measure::other;
}

Target TargetFields::target(const Observation& row, const std::string& place) const {
  return TargetMaker{*this, row, place}.make();
}

void TargetFields::refuse_year(const Target& target, const std::string& place) const {
  const std::vector<double>& years = layout.years;
  TargetMaker{*this, {}, place}.fail(
      fmt::format("has the year {}, which is not in the model's series{}", target.year,
                  years.empty() ? "" : fmt::format(" of {} to {}", years[0], years.back())));
}

void TargetFields::warn_of_units(const std::vector<Target>& targets,
                                 bool errors_were_scaled) const {
  double largest = 0;
  for (const Target& target : targets) largest = std::max(largest, std::abs(target.value));
  for (const Target& target : targets) {
    const Scale scale = layout.find(target.outcome, !std::isnan(target.year))->scale;
    if (scale != Scale::share && scale != Scale::per_person_year) continue;
    const std::string opening = fmt::format(": {} has a value of {:g} and an sd of {:g}",
                                            target.label(), target.value, target.sd);
    // No survey is of a million people.
    const double people = target.value * (1 - target.value) / (target.sd * target.sd);
    // No population has had a quarter of its people infected with HIV in a year.
    const double most = OutcomeGroup(target.outcome).base == "incidence" ? 0.25 : 1;
    if (scale == Scale::per_person_year && target.value > most &&
        target.outcome.starts_with("incidence")) {
      return warn(opening +
                  ", per person and year. For percentages give scale = 0.01, and for rates per "
                  "1,000 scale = 0.001");
    }
    if (largest > 0 && (target.sd > 3 * largest || (target.sd > largest && target.sd > 0.1))) {
      return warn(opening +
                  ", so it says next to nothing. Check that both are in one unit; an sd in "
                  "percentage points is written as \"1%\"");
    }
    if (errors_were_scaled && people > (scale == Scale::share ? 1e6 : 1e8)) {
      return warn(opening +
                  ", which is closer than a survey of a million people would give. The sd is "
                  "scaled as the value is; check that both are written in one unit");
    }
  }
}

}  // namespace epitie::study
