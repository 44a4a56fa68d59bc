#include "survey/analyses/means.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "survey/input/columns.hpp"
#include "survey/input/named_columns.hpp"

namespace epitie::survey {
namespace {

/// Every row with a place in the design is part of it, whether or not it has a value.
SurveyDesign table_design(const Table& data, const MeanOptions& options) {
  std::vector<std::size_t> strata(data.rows());
  std::vector<std::size_t> clusters(data.rows());
  std::iota(clusters.begin(), clusters.end(), 0);
  if (!options.strata.empty()) strata = Levels(data.column(options.strata)).of_row;
  if (!options.cluster.empty()) clusters = Levels(data.column(options.cluster)).of_row;
  return design_of(std::move(strata), std::move(clusters));
}

/// The mean of 1 for urban and 2 for rural is no share.
void warn_of_category_codes(NamedColumns& columns, const std::string& name) {
  ColumnReader& reader = columns.reader();
  const Column& column = need_named(reader.table(), name);
  const std::vector<double>& values = columns.table().numbers(name);
  const auto all_are = [&](double a, double b) {
    return std::ranges::all_of(values, [&](double x) { return x == a || x == b || std::isnan(x); });
  };
  if (all_are(0, 1)) return;
  const auto remedy = [&] {
    std::set<double> codes;
    std::ranges::copy_if(values, std::inserter(codes, codes.end()),
                         [](double x) { return !std::isnan(x); });
    std::vector<std::string> meanings;
    meanings.reserve(codes.size());
    for (const double code : codes) {
      meanings.push_back(fmt::format("{}={}", code, meanings.empty() ? "yes" : "no"));
    }
    return reader.codes_example(column, join_some(meanings));
  };
  constexpr std::size_t fewest_to_tell = 10;
  if (const std::vector<std::string> labels = ColumnReader::categories_of(column);
      labels.size() > 1) {
    reader.warn(column, fmt::format("holds categories ({}), so this is a mean of their codes; for "
                                    "a share, say which count, as in {}",
                                    join_some(labels), remedy()));
  } else if (column.labels.empty() && values.size() >= fewest_to_tell && all_are(1, 2)) {
    reader.warn(column, fmt::format("holds only 1 and 2; if those are answers, give {}, or "
                                    "1=1 if they are numbers",
                                    remedy()));
  }
}

Table columns_of(const Table& given, MeanOptions& options, Results& results) {
  NamedColumns columns(given);
  columns.add_measure(options.of, "the measure");
  warn_of_category_codes(columns, options.of);
  columns.add_levels(options.by, "groups");
  columns.add_factor(options.strata, "strata");
  columns.add_names(options.cluster, "clusters");
  options.weight = columns.add_weights(options.weight);
  columns.report(results);
  return std::move(columns).table();
}

}  // namespace

Results means(const Table& given, const MeanOptions& named) {
  Results results{.kind = "survey mean", .title = "Mean of " + need_named(given, named.of).name};
  MeanOptions options = named;
  const Table data = columns_of(given, options, results);
  const std::vector<double>& values = data.numbers(options.of);
  const std::vector<double> weights = weights_in(data, options.weight);
  const std::vector<std::size_t> rows = complete_rows(
      data, {options.of, options.by, options.weight, options.strata, options.cluster}, results);
  const SurveyDesign design = table_design(data, options);
  warn_of_lonely_strata(design, results);
  const bool share = std::all_of(rows.begin(), rows.end(), [&](std::size_t row) {
    return values[row] == 0 || values[row] == 1;
  });

  const std::optional<Levels> by =
      options.by.empty() ? std::nullopt : std::optional(Levels(data.column(options.by)));
  std::vector<std::vector<std::size_t>> members(by ? by->names.size() : 1);
  for (const std::size_t row : rows) {
    if (weights[row] > 0) members[by ? by->of_row[row] : 0].push_back(row);
  }
  Table table({"group", "n", "mean", "se", "low", "high"});
  std::size_t without_error = 0;
  for (std::size_t group = 0; group < members.size(); ++group) {
    if (members[group].empty()) continue;
    const Interval mean = design.mean(members[group], values, weights, share);
    without_error += std::isnan(mean.se) ? 1 : 0;
    table.add_row({by ? by->names[group] : "all", static_cast<double>(members[group].size()),
                   mean.estimate, mean.se, mean.low, mean.high});
  }
  if (table.rows() == 0) {
    throw InputError("{}: every weight in \"{}\" is 0; some must be above 0", data.source,
                     options.weight);
  }
  if (without_error > 0) {
    results.warnings.push_back(fmt::format(
        "groups that lie in a single cluster, and so have no standard error: {}", without_error));
  }
  results.tables["means"] = std::move(table);
  results.facts["print"] = "means";
  return results;
}

}  // namespace epitie::survey
