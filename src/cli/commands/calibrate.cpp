#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/study/session.hpp"
#include "models/models.hpp"
#include "study/calibration.hpp"

namespace epitie::cli {
namespace {

/// As text, which is printed with all its digits.
Column in_full(const Column& column) {
  Column spelt{.name = column.name, .is_text = true};
  for (std::size_t row = 0; row < column.size(); ++row) spelt.texts.push_back(column.text(row));
  return spelt;
}

Table some_columns(const Table& table, const std::vector<std::string>& names) {
  Table chosen;
  for (const std::string& name : names) {
    const Column& column = table.column(name);
    for (std::size_t row = 0; row < column.size(); ++row) {
      if (column.is_missing(row)) continue;
      chosen.columns.push_back(name == "year" ? in_full(column) : column);
      break;
    }
  }
  return chosen;
}

void print_calibration(const Results& results) {
  fmt::print(
      "\nThe best fit, and the posterior's median and 95% interval (from {} runs).\n"
      "The interval is the uncertainty that the data leave in each input:\n",
      results.facts.at("search_runs"));
  print_table(some_columns(
      results.tables.at("calibration"),
      {"input", "best", "median", "q025", "q975", "prior_q025", "prior_q975", "unit"}));
  const Table& fit = results.tables.at("fit");
  std::vector<std::string> shown{"outcome", "year", "value", "sd", "fitted", "z"};
  fmt::print("\nThe best fit against the targets, each a value with its sd");
  if (results.facts.at("deterministic") == "false") {
    shown.insert(shown.end() - 1, {"se", "q025", "q975"});
    fmt::print(
        ".\nfitted is the mean of {} fresh runs, se its Monte Carlo standard error, and q025 to "
        "q975\nthe spread of single runs",
        results.facts.at("replicates"));
  }
  if (!some_columns(fit, {"from"}).columns.empty()) {
    fmt::print(
        ".\nA rate is over its calendar year, which a yearly series.csv has in the next year's "
        "row");
  }
  fmt::print(":\n");
  print_table(some_columns(fit, shown));
  fmt::print("\n{}\n\n", printable(results.facts.at("verdict")));
  print_about(results);
}

void calibrate_scenario(const Arguments& arguments) {
  const study::Calibration work(chosen_scenario(arguments), all_models(),
                                {.threads = chosen_threads(arguments)});
  fmt::print(stderr, "{}\n", work.describe_size());
  print_columns(work.columns_read());
  const FolderClaim claim{
      .identity = work.identity(),
      .files = {"calibrated.toml", "scenario.toml", "posterior.csv", "fit.csv", "report.html"},
      .overwrite = arguments.has("--overwrite")};
  if (arguments.has("--dry-run")) {
    print_warnings(work.rehearse({.threads = chosen_threads(arguments)}));
    const std::filesystem::path folder = check_folder(arguments, "calibrate", claim);
    fmt::print(stderr,
               "Checked every key and input file; the targets; both ends of each prior; a run's "
               "start at their middle; that {} can take the results. Nothing was written.\n",
               printable(folder.string()));
    return;
  }
  print_warnings(work.warnings());
  stop_if_strict(work.early_warnings(), arguments);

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
  const bool missed = results.facts["reached"] == "false";
  save_results(std::move(results), folder);
  if (!missed) return;
  throw RunError(
      "the fit misses the targets; calibrated.toml is the nearest that was found. Widen "
      "calibration.inputs, add an input, raise calibration.runs, or check the targets and their "
      "sd");
}

}  // namespace

Command calibrate_command() {
  std::vector<Option> options = scenario_options();
  options.push_back(
      {"--dry-run", "", "Check the scenario, priors and targets, and give the size; run nothing"});
  return {.name = "calibrate",
          .summary = "Fit the inputs in a scenario's [calibration] to its targets",
          .options = options,
          .examples = {"epitie calibrate ghana-calibration",
                       "epitie calibrate mine.toml --out fit && epitie run fit/calibrated.toml"},
          .action = calibrate_scenario};
}

}  // namespace epitie::cli
