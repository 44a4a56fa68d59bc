#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/study/session.hpp"
#include "models/models.hpp"
#include "study/calibration.hpp"

namespace epitie::cli {
namespace {

Table some_columns(const Table& table, const std::vector<std::string>& names) {
  Table chosen;
  for (const std::string& name : names) {
    const Column& column = table.column(name);
    for (std::size_t row = 0; row < column.size(); ++row) {
      if (column.is_missing(row)) continue;
      chosen.columns.push_back(column);
      break;
    }
  }
  return chosen;
}

void print_calibration(const Results& results) {
  fmt::print("\nBest fit, and the posterior's median and 95% interval (from {} runs):\n",
             results.facts.at("search_runs"));
  print_table(some_columns(results.tables.at("calibration"),
                           {"input", "best", "median", "q025", "q975", "unit"}));
  fmt::print("\nThe best fit against the targets:\n");
  print_table(
      some_columns(results.tables.at("fit"), {"outcome", "year", "value", "sd", "fitted", "z"}));
  fmt::print("\n{}\n", printable(results.facts.at("verdict")));
}

void calibrate_scenario(const Arguments& arguments) {
  const study::Calibration work(chosen_scenario(arguments), all_models(),
                                {.threads = chosen_threads(arguments)});
  const FolderClaim claim{
      .identity = work.identity(),
      .files = {"calibrated.toml", "scenario.toml", "posterior.csv", "fit.csv", "report.html"},
      .overwrite = arguments.has("--overwrite")};
  ResultFolder folder(chosen_folder(arguments, "calibrate", claim), claim);
  const std::string command = repeat_command(arguments);
  study::Journal journal;
  open_journal(journal, folder, {work.identity(), "calibrate", command, work.record()}, false);

  Results results;
  with_progress(arguments, folder, journal,
                [&](const study::Options& options) { results = work.run(options); });
  results.facts["command"] = command;
  print_calibration(results);
  print_warnings(results.warnings);
  const bool reached = results.facts["reached"] == "true";
  save_results(std::move(results), folder);
  if (reached) return;
  throw RunError(
      "the targets cannot be reached within the bounds; calibrated.toml is the nearest fit. Widen "
      "calibration.inputs, add an input, or check the targets and their sd");
}

}  // namespace

Command calibrate_command() {
  return {.name = "calibrate",
          .summary = "Fit the inputs in a scenario's [calibration] to its targets",
          .options = scenario_options(),
          .examples = {"epitie calibrate ghana-calibration",
                       "epitie calibrate mine.toml --out fit && epitie run fit/calibrated.toml"},
          .action = calibrate_scenario};
}

}  // namespace epitie::cli
