#include "survey/analyses/regression.hpp"

#include <algorithm>
#include <numbers>

#include "core/error.hpp"
#include "core/text.hpp"
#include "survey/input/columns.hpp"
#include "survey/input/named_columns.hpp"

namespace epitie::survey {
namespace {

constexpr std::size_t most_coefficients = 200;

using Rows = std::vector<std::size_t>;

Column column_rows(const Column& column, const Rows& rows) {
  Column part{column.name, column.is_text};
  for (const std::size_t row : rows) part.push(column.cell(row));
  return part;
}

/// Text is a factor, unless it is numbers with a stray word, which is then missing or refused.
bool is_factor(const Table& data, const Variable& variable) {
  if (!variable.function.empty()) return variable.function == "factor";
  std::ptrdiff_t balance = 0;
  const Column& column = need_named(data, variable.column);
  for (const std::string& text : column.texts) {
    if (!text.empty()) balance += parse_number(text) ? 1 : -1;
  }
  return column.is_text && balance <= 0;
}

std::vector<double> variable_values(const Table& data, const Variable& variable, const Rows& rows) {
  const std::vector<double>& numbers = data.numbers(variable.column);
  std::vector<double> values;
  for (const std::size_t row : rows) {
    double value = numbers[row];
    if (variable.function == "log") value = std::log(value);
    if (variable.function == "sqrt") value = std::sqrt(value);
    if (!std::isfinite(value)) {
      throw InputError("{}: {} is undefined, as \"{}\" is {}; it must be above 0", data.where(row),
                       variable.label(), variable.column, numbers[row]);
    }
    values.push_back(value);
  }
  return values;
}

void check_coefficient_count(std::size_t count, const std::string& term) {
  if (count <= most_coefficients) return;
  throw InputError("{} takes the model past {} coefficients; merge its levels, or use (1|...)",
                   term, most_coefficients);
}

std::vector<Predictor> variable_predictors(const Table& data, const Variable& variable,
                                           const Rows& rows, bool every_level) {
  if (!is_factor(data, variable))
    return {{variable.label(), variable_values(data, variable, rows)}};
  const Levels levels(column_rows(data.column(variable.column), rows));
  check_coefficient_count(levels.names.size(), variable.label());
  if (levels.names.size() == 1) {
    throw InputError("{} is \"{}\" in every row used; leave it out", variable.label(),
                     levels.names[0]);
  }
  std::vector<Predictor> predictors;
  for (std::size_t level = every_level ? 0 : 1; level < levels.names.size(); ++level) {
    Predictor& dummy = predictors.emplace_back(Predictor{variable.label() + levels.names[level]});
    for (const std::size_t each : levels.of_row) dummy.values.push_back(each == level ? 1 : 0);
  }
  return predictors;
}

/// As in R, a factor keeps its first level when the other variable has no term of its own.
std::vector<Predictor> product_predictors(const Table& data, const Formula& formula,
                                          const Term& term, const Rows& rows) {
  const auto absent = [&](const Variable& variable) {
    return std::count(formula.terms.begin(), formula.terms.end(), Term{variable}) == 0;
  };
  const std::vector<Predictor> left = variable_predictors(data, term[0], rows, absent(term[1]));
  const std::vector<Predictor> right = variable_predictors(data, term[1], rows, absent(term[0]));
  check_coefficient_count(left.size() * right.size(), term[0].label() + ":" + term[1].label());
  std::vector<Predictor> products;
  for (const Predictor& b : right) {
    for (const Predictor& a : left) {
      Predictor& product = products.emplace_back(Predictor{a.name + ":" + b.name, a.values});
      for (std::size_t i = 0; i < rows.size(); ++i) product.values[i] *= b.values[i];
    }
  }
  return products;
}

void add_number_variable(NamedColumns& columns, const Variable& variable) {
  const Column& column = need_named(columns.reader().table(), variable.column);
  columns.add_measure(variable.column, "a number");
  const std::vector<std::string> labels = ColumnReader::categories_of(column);
  if (labels.size() < 3 || ColumnReader::holds_answers(column)) return;
  columns.reader().warn(column,
                        fmt::format("holds categories ({}), whose codes are used as numbers; write "
                                    "factor({}) to compare them",
                                    join_some(labels), variable.column));
}

Table formula_columns(const Table& data, const Formula& formula, Results& results) {
  NamedColumns columns(data);
  columns.add_measure(formula.response, "the count");
  for (const Variable& offset : formula.offsets) columns.add_numbers(offset.column, "an offset");
  // Numbers first, as a column may also be a factor.
  for (const bool factors : {false, true}) {
    for (const Term& term : formula.terms) {
      for (const Variable& variable : term) {
        if (is_factor(data, variable) != factors) continue;
        factors ? columns.add_factor(variable.column, "a factor")
                : add_number_variable(columns, variable);
      }
    }
  }
  columns.add_names(formula.group, "groups");
  columns.report(results);
  return std::move(columns).table();
}

Table fit_table(const CountData& data, const CountFit& fit) {
  Table table = statistics_table();
  add_statistic(table, "n", {static_cast<double>(data.counts.size())});
  add_statistic(
      table, "theta",
      fit.poisson ? Interval{} : log_normal_interval(fit.theta(), fit.se(fit.predictors())));
  if (!data.groups.empty()) {
    const double sd = fit.group_sd();
    const double se = fit.se(fit.predictors() + 1);
    add_statistic(table, "groups",
                  {1.0 + *std::max_element(data.groups.begin(), data.groups.end())});
    add_statistic(table, "group_sd",
                  sd > se / 10 ? log_normal_interval(sd, se / sd) : Interval{sd});
  }
  add_statistic(table, "log_likelihood", {fit.log_likelihood});
  return table;
}

}  // namespace

CountData count_data(const Table& data, const Formula& formula, const Rows& rows) {
  CountData model;
  const std::vector<double> counts = counts_in(data, formula.response);
  for (const std::size_t row : rows) model.counts.push_back(counts[row]);
  if (*std::max_element(model.counts.begin(), model.counts.end()) == 0) {
    throw InputError("{}: \"{}\" is 0 in every row used; some counts must be above 0", data.source,
                     formula.response);
  }
  if (formula.intercept) model.predictors.push_back({"(Intercept)", std::vector(rows.size(), 1.0)});
  bool has_constant = formula.intercept;
  for (const Term& term : formula.terms) {
    for (Predictor& predictor : term.size() == 1
                                    ? variable_predictors(data, term[0], rows, !has_constant)
                                    : product_predictors(data, formula, term, rows)) {
      model.predictors.push_back(std::move(predictor));
    }
    has_constant = has_constant || is_factor(data, term[0]);
    check_coefficient_count(model.predictors.size(), term[0].label());
  }
  if (rows.size() <= model.predictors.size()) {
    throw InputError("{} has {} usable rows for {} coefficients; it needs more rows than that",
                     data.source, rows.size(), model.predictors.size());
  }
  for (const Variable& offset : formula.offsets) {
    const std::vector<double> values = variable_values(data, offset, rows);
    model.offsets.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) model.offsets[i] += values[i];
  }
  if (!formula.group.empty()) {
    const Levels groups(column_rows(data.column(formula.group), rows));
    if (groups.names.size() < 2) {
      throw InputError("{}: \"{}\" has one value, but a random intercept needs several groups",
                       data.source, formula.group);
    }
    model.groups = groups.of_row;
  }
  return model;
}

Table coefficient_table(const CountData& data, const CountFit& fit) {
  Table table({"term", "estimate", "se", "ratio", "low", "high", "p"});
  for (std::size_t i = 0; i < fit.predictors(); ++i) {
    const double estimate = fit.estimates[i];
    const Interval ratio = log_normal_interval(std::exp(estimate), fit.se(i));
    table.add_row({data.predictors[i].name, estimate, fit.se(i), ratio.estimate, ratio.low,
                   std::isfinite(ratio.high) ? ratio.high : missing,
                   std::erfc(std::abs(estimate) / fit.se(i) / std::numbers::sqrt2)});
  }
  return table;
}

void warn_of_weak_fit(const CountData& data, const CountFit& fit, Results& results) {
  if (fit.poisson) {
    results.warnings.emplace_back(
        "the counts vary no more than Poisson counts, so theta is unbounded and the fit is "
        "Poisson");
  }
  if (!data.groups.empty() && fit.group_sd() < 1e-3) {
    results.warnings.emplace_back("the groups differ no more than by chance, so their sd is 0");
  }
  for (std::size_t i = 0; i < fit.predictors(); ++i) {
    const std::vector<double>& values = data.predictors[i].values;
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    if (std::isnan(fit.se(i)) || fit.se(i) * (*most - *least) > 50) {
      results.warnings.push_back(
          fmt::format("the data do not determine {}, as happens when a level's counts are all 0",
                      data.predictors[i].name));
    }
  }
}

Results regress(const Table& data, const RegressionOptions& options) {
  const Formula formula = parse_formula(options.formula);
  Results results{.kind = "survey regress", .title = options.formula};
  const Table used = formula_columns(data, formula, results);
  const CountData model =
      count_data(used, formula, complete_rows(used, formula.columns(), results));
  const CountFit fit = fit_counts(model);
  warn_of_weak_fit(model, fit, results);
  results.tables["coefficients"] = coefficient_table(model, fit);
  results.tables["fit"] = fit_table(model, fit);
  results.facts["print"] = "coefficients,fit";
  return results;
}

}  // namespace epitie::survey
