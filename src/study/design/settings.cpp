#include "study/design/settings.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace epitie::study {
namespace {

std::optional<Value> read_table_key(const ParameterReader& in, const Parameter& parameter) {
  std::optional<Value> value = in.structured(parameter, ParameterType::table);
  if (value) expect_table(in.full_key(parameter.key), *value);
  return value;
}

Settings::Rows read_rows(const ParameterReader& in) {
  Settings::Rows rows{
      .file = in.optional_file(
          {.key = "file", .help = "A table with one scenario in each row, and keys for columns"}),
      .labels = in.structured({.key = "labels", .help = "The columns that name each row"},
                              ParameterType::list),
      .ignore = in.structured({.key = "ignore", .help = "Columns that are not keys or labels"},
                              ParameterType::list),
      .named = read_table_key(
          in, {.key = "named", .help = "Rows written out: a table of keys for each name"})};
  in.require(!rows.file || !rows.named, "named", "cannot be used together with rows.file");
  in.require(rows.file || !(rows.labels || rows.ignore), "file", "is required: the table to read");
  return rows;
}

Settings::Uncertainty read_uncertainty(const ParameterReader& in) {
  return {
      .samples = static_cast<std::size_t>(
          in.whole({.key = "samples",
                    .fallback = 200,
                    .range = {1, infinity},
                    .help = "Sets of inputs to draw; \"sobol\" runs (inputs + 2) times as many"})),
      .method = in.choice({.key = "method",
                           .fallback = "latin-hypercube",
                           .help = "How inputs are drawn; \"sobol\" also gives Sobol indices"},
                          {"latin-hypercube", "monte-carlo", "sobol"}),
      .inputs =
          read_table_key(in, {.key = "inputs", .help = "A distribution for each key to draw"}),
      .draws = in.optional_file(
          {.key = "draws", .help = "A table of joint values to draw from, such as posterior.csv"})};
}

Settings::Calibration read_calibration(const ParameterReader& in) {
  return {.inputs = read_table_key(
              in, {.key = "inputs", .help = "A prior distribution for each key to calibrate"}),
          .targets = in.structured(
              {.key = "targets", .help = "The data to match: single values, or series in files"},
              ParameterType::list),
          .runs = in.optional_whole(
              {.key = "runs",
               .range = {50, max_runs},
               .help = "Runs that the search of a random model may use; 700 for each input"}),
          .samples = static_cast<std::size_t>(in.whole({.key = "samples",
                                                        .fallback = 1000,
                                                        .range = {100, 1e5},
                                                        .help = "Size of the posterior sample"}))};
}

Settings::Impact read_impact(const ParameterReader& in) {
  Settings::Impact impact{
      .from_year = in.optional_number(
          {.key = "from_year",
           .range = non_negative,
           .unit = "calendar year",
           .help = "Impact is counted from the start of this year; by default, from when each "
                   "alternative first differs"}),
      .to_year = in.optional_whole(
          {.key = "to_year",
           .range = non_negative,
           .unit = "calendar year",
           .help = "The last year of impact, which is included; by default, the run's last"}),
      .thresholds = in.numbers(
          {.key = "thresholds",
           .range = non_negative,
           .unit = "money per DALY",
           .help = "What averting a DALY is worth, for the chance of being cost-effective; by "
                   "default, a range that spans the samples"})};
  in.require(impact.from_year.value_or(-1) < impact.end(), "to_year",
             "should not be before impact.from_year");
  std::vector<double>& thresholds = impact.thresholds;
  std::sort(thresholds.begin(), thresholds.end());
  thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
  return impact;
}

}  // namespace

const std::vector<std::string>& study_keys() {
  static const std::vector<std::string> keys{
      "format",  "version", "model",     "title",        "seed",        "replicates",  "sweep",
      "one_way", "rows",    "reference", "alternatives", "uncertainty", "calibration", "impact"};
  return keys;
}

std::uint64_t read_seed(const ParameterReader& in) {
  return in.whole({.key = "seed",
                   .fallback = 1,
                   .range = non_negative,
                   .help = "Starts the random numbers; the same seed gives the same results"});
}

Settings read_settings(const ParameterReader& in) {
  const std::int64_t format = in.whole({.key = "format",
                                        .fallback = scenario_format,
                                        .range = {1, infinity},
                                        .help = "The version of the scenario format"});
  if (format > scenario_format) {
    in.refuse("format", fmt::format("needs a newer epitie; this one reads {}", scenario_format));
  }
  in.text({.key = "model", .fallback = "network", .help = "The model to run"});
  Settings settings;
  settings.title = in.optional_text({.key = "title", .help = "Heads the results"}).value_or("");
  settings.version =
      in.optional_text({.key = "version", .help = "The release of epitie that wrote this file"})
          .value_or("");
  settings.seed = read_seed(in);
  settings.replicates = in.optional_whole(
      {.key = "replicates",
       .range = {1, infinity},
       .help = "Runs of each scenario or sample: 100, or 1 if deterministic or sampled"});
  settings.sweep = read_table_key(
      in, {.key = "sweep", .help = "A list or range for each key; every combination is run"});
  settings.one_way = read_table_key(
      in, {.key = "one_way", .help = "A list or range for each key, varied one key at a time"});
  settings.reference = read_table_key(
      in, {.key = "reference", .help = "The levels of swept keys that rate ratios compare with"});
  settings.alternatives = read_table_key(
      in, {.key = "alternatives", .help = "Named changes, each compared with the baseline"});
  settings.rows = read_rows(in.section("rows"));
  settings.impact = read_impact(in.section("impact"));
  settings.uncertainty = read_uncertainty(in.section("uncertainty"));
  settings.calibration = read_calibration(in.section("calibration"));
  return settings;
}

const Model& find_model(const Value& scenario, const std::vector<Model>& models) {
  const Value fallback("network");
  const Value& name = scenario.child("model") != nullptr ? *scenario.child("model") : fallback;
  std::vector<std::string> names;
  for (const Model& model : models) {
    if (name == Value(model.name)) return model;
    names.push_back(model.name);
  }
  refuse("model", name, fmt::format("should be one of \"{}\"", join(names, "\", \"")));
}

}  // namespace epitie::study
