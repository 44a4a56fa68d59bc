#include "survey/analyses/dilution.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/error.hpp"
#include "survey/analyses/dilution_exponent.hpp"
#include "survey/analyses/regression.hpp"
#include "survey/input/columns.hpp"

namespace epitie::survey {
namespace {

/// The calendar under standard names, with `male` as 1 or 0.
Table standard_months(const Table& calendar, const DilutionOptions& options, Results& results) {
  check_column_names(options.columns,
                     {"id", "degree", "acts", "unprotected_acts", "sex", "male", "duration"},
                     {&calendar});
  const Roles roles(calendar, options.columns);
  Table months;
  months.source = calendar.source;
  months.lines = calendar.lines;
  const auto add = [&](const char* name, std::vector<double> values) {
    months.columns.push_back({.name = name, .numbers = std::move(values)});
  };
  const Column& ids = calendar.column(roles.need({"id", "person"}));
  roles.reader().check_names(ids);
  months.columns.emplace_back(ids).name = "id";
  add("degree", roles.counts(roles.need({"degree", "partners"}), {0, 20}));
  add("acts", roles.counts(roles.need({"acts", "total_acts"})));
  if (const auto name = roles.find({"unprotected_acts", "unprotected"})) {
    add("unprotected_acts", roles.counts(*name));
  }
  if (const auto name = roles.find({"sex", "male"})) add("male", roles.males(*name));
  if (const auto name = roles.find({"duration", "duration_years"})) {
    add("duration", roles.numbers(*name, non_negative));
  }
  report_columns(roles.reader(), results);
  for (const char* name : {"unprotected_acts", "male", "duration"}) {
    if (months.find(name) != nullptr) continue;
    results.warnings.push_back(fmt::format("no column \"{}\", so the analysis goes without it",
                                           name == std::string_view("male") ? "sex" : name));
  }
  return months;
}

std::vector<std::size_t> usable_months(Table& months, Results& results) {
  const std::vector<double>& degree = months.numbers("degree");
  const std::vector<double>& acts = months.numbers("acts");
  const Column* unprotected = months.find("unprotected_acts");
  for (std::size_t row = 0; row < months.rows(); ++row) {
    if (degree[row] == 0 && acts[row] > 0) {
      throw InputError("{}: {} acts with no partner; a month with acts needs a degree of 1 or more",
                       months.where(row), acts[row]);
    }
    if (unprotected != nullptr && unprotected->numbers[row] > acts[row]) {
      throw InputError("{}: {} unprotected acts, but there can be at most the {} acts in all",
                       months.where(row), unprotected->numbers[row], acts[row]);
    }
    // A month with no partner is left out in any case, so its blanks need no warning.
    for (Column& column : months.columns) {
      if (degree[row] == 0 && !column.is_text && column.is_missing(row)) column.numbers[row] = 0;
    }
  }
  std::vector<std::size_t> rows = complete_rows(months, months.names(), results);
  std::erase_if(rows, [&](std::size_t row) { return degree[row] == 0; });
  std::set<double> degrees;
  for (const std::size_t row : rows) degrees.insert(degree[row]);
  if (!degrees.contains(1) || degrees.size() < 2) {
    throw InputError("{} needs months with one partner and months with more", months.source);
  }
  return rows;
}

/// Sex and duration, where the calendar has them and they vary.
std::vector<Term> adjustments(const Table& months, const std::vector<std::size_t>& rows) {
  std::vector<Term> terms;
  for (const char* name : {"male", "duration"}) {
    const Column* column = months.find(name);
    const auto differs = [&](std::size_t row) {
      return column->numbers[row] != column->numbers[rows.front()];
    };
    if (column != nullptr && std::any_of(rows.begin(), rows.end(), differs))
      terms.push_back({Variable{name}});
  }
  return terms;
}

/// Predicts a month's acts from a fit whose predictors are the intercept, degrees and adjustments.
class ActsPredictor {
 public:
  ActsPredictor(const std::string& outcome, const CountData& data, const CountFit& fit)
      : outcome_(outcome), data_(data), fit_(fit) {}

  /// By sex at the mean duration, then by duration for the mean of the sexes.
  void add_rows(Table& table, double degree) const {
    if (values_of("male") != nullptr) {
      add_row(table, degree, 0, missing);
      add_row(table, degree, 1, missing);
    }
    add_row(table, degree, missing, missing);
    const std::vector<double>* durations = values_of("duration");
    if (durations == nullptr) return;
    const double longest = *std::max_element(durations->begin(), durations->end());
    for (const double duration : {0, 1, 2, 5, 10, 20}) {
      if (duration <= longest) add_row(table, degree, missing, duration);
    }
  }

 private:
  const std::vector<double>* values_of(std::string_view name) const {
    for (const Predictor& predictor : data_.predictors) {
      if (predictor.name == name) return &predictor.values;
    }
    return nullptr;
  }

  void add_row(Table& table, double degree, double male, double duration) const {
    std::vector<double> x;
    double log_mean = 0;
    for (const auto& [name, values] : data_.predictors) {
      double value = name == "(Intercept)" || name == fmt::format("factor(degree){}", degree);
      if (name == "male" || name == "duration") value = name == "male" ? male : duration;
      if (std::isnan(value)) value = std::reduce(values.begin(), values.end()) / values.size();
      log_mean += value * fit_.estimates[x.size()];
      x.push_back(value);
    }
    const double sd = fit_.group_sd();
    const Interval month =
        count_range(log_mean, std::sqrt(sd * sd + fit_.variance_of(x)), fit_.theta());
    // The mean over people is higher than the typical person's by exp(sd^2 / 2).
    x.insert(x.end(), {0, sd});
    const Interval mean =
        log_normal_interval(std::exp(log_mean + sd * sd / 2), std::sqrt(fit_.variance_of(x)));
    table.add_row({outcome_, degree, std::isnan(male) ? "all" : (male == 1 ? "male" : "female"),
                   duration, mean.estimate, mean.low, mean.high, mean.estimate / degree, month.low,
                   month.high});
  }

  const std::string& outcome_;
  const CountData& data_;
  const CountFit& fit_;
};

void add_ratios(Table& ratios, const std::string& outcome, const Table& coefficients) {
  for (std::size_t row = 0; row < coefficients.rows(); ++row) {
    std::vector<Cell> cells{outcome};
    for (const Column& column : coefficients.columns) cells.push_back(column.cell(row));
    if (const std::string term = coefficients.columns[0].text(row); term.starts_with("factor")) {
      cells[1] = "degree " + term.substr(term.find(')') + 1);
    }
    ratios.add_row(std::move(cells));
  }
}

}  // namespace

Results dilution(const Table& calendar, const DilutionOptions& options) {
  Results results{.kind = "survey dilution", .title = "Coital dilution"};
  Table months = standard_months(calendar, options, results);
  const std::vector<std::size_t> rows = usable_months(months, results);
  std::vector<PartneredMonth> partnered;
  std::set<double> degrees;
  const Column* male = months.find("male");
  for (const std::size_t row : rows) {
    partnered.push_back(
        {months.columns[1].numbers[row], male != nullptr && male->numbers[row] == 1});
    degrees.insert(partnered.back().degree);
  }
  const DilutionExponent exponent(partnered);
  if (exponent.one_sex()) {
    results.warnings.emplace_back(
        "with no second sex, partners are taken to have the same degrees "
        "as respondents; acts.dilution depends on this");
  }

  Table ratios({"outcome", "term", "estimate", "se", "ratio", "low", "high", "p"});
  Table predicted({"outcome", "degree", "sex", "duration", "acts", "low", "high", "per_partner",
                   "month_low", "month_high"});
  Table exponents({"outcome", "statistic", "estimate", "se", "low", "high"});
  for (const std::string outcome : {"acts", "unprotected_acts"}) {
    if (months.find(outcome) == nullptr) continue;
    Formula formula{.response = outcome, .terms = adjustments(months, rows), .group = "id"};
    const CountData adjusted = count_data(months, formula, rows);
    for (const bool simulator : {true, false}) {
      const Interval k =
          simulator ? exponent.by_busier_end(adjusted) : exponent.by_own_degree(adjusted);
      exponents.add_row({outcome, simulator ? "dilution" : "dilution_by_own_degree", k.estimate,
                         k.se, k.low, k.high});
    }
    formula.terms.insert(formula.terms.begin(), Term{Variable{"degree", "factor"}});
    const CountData data = count_data(months, formula, rows);
    const CountFit fit = fit_counts(data);
    warn_of_weak_fit(data, fit, results);
    add_ratios(ratios, outcome, coefficient_table(data, fit));
    for (const double degree : degrees)
      ActsPredictor(outcome, data, fit).add_rows(predicted, degree);
  }
  const double estimate = exponents.numbers("estimate").front();
  if (!std::isnan(estimate)) {
    results.facts["setting"] =
        fmt::format("acts.dilution = {:.3f}", std::clamp(estimate, 0.0, 1.0));
  }
  if (!probability.contains(estimate)) {
    results.warnings.emplace_back(
        "the estimated dilution is outside the simulator's range of 0 to 1");
  }
  results.tables = {{"ratios", ratios}, {"predicted", predicted}, {"dilution", exponents}};
  results.facts["print"] = "ratios,predicted,dilution";
  return results;
}

}  // namespace epitie::survey
