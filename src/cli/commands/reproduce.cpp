#include "reproduce/reproduce.hpp"

#include <array>

#include "cli/output.hpp"
#include "cli/study/progress_bar.hpp"
#include "cli/study/session.hpp"
#include "core/random.hpp"
#include "core/version.hpp"

namespace epitie::cli {
namespace {

Table verdicts_by_study(const Table& comparison) {
  std::map<std::string, std::array<double, 3>> counts;
  for (std::size_t row = 0; row < comparison.rows(); ++row) {
    const std::string verdict = comparison.column("verdict").text(row);
    ++counts[comparison.column("study").text(row)][verdict == "agrees"              ? 0
                                                   : verdict.starts_with("differs") ? 1
                                                                                    : 2];
  }
  Table table({"study", "agrees", "differs", "needs private data"});
  for (const auto& [study, count] : counts) table.add_row({study, count[0], count[1], count[2]});
  return table;
}

FolderClaim reproduction_claim(const Arguments& arguments) {
  const std::string work = fmt::format("reproduce {} {} {}", version(), arguments.has("--quick"),
                                       arguments.text("STUDY").value_or(""));
  return {.identity = fmt::format("{:016x}", stable_hash(work)),
          .files = {"comparison.csv", "report.html"},
          .overwrite = arguments.has("--overwrite")};
}

Results compare_with_progress(const Arguments& arguments) {
  ProgressBar bar;
  return reproduce::compare_with_published(
      arguments.text("STUDY").value_or(""), arguments.has("--quick"),
      {.threads = chosen_threads(arguments),
       .on_progress = [&](const study::Progress& progress) { bar.show(progress); }});
}

void reproduce_studies(const Arguments& arguments) {
  // The folder is claimed first, so that a refusal does not cost minutes of runs.
  std::optional<ResultFolder> folder;
  if (const auto out = arguments.text("--out")) folder.emplace(*out, reproduction_claim(arguments));
  Results results = compare_with_progress(arguments);
  const Table& comparison = results.tables.at("comparison");
  if (!folder) print_table(comparison, comparison.rows());
  print_table(verdicts_by_study(comparison));
  print_warnings(results.warnings);
  if (!folder) return;
  results.facts["command"] = repeat_command(arguments);
  save_results(std::move(results), *folder);
}

}  // namespace

Command reproduce_command() {
  return {
      .name = "reproduce",
      .summary = "Recompute the five studies' tables and figures, beside the published values",
      .options = with_output_options({{.name = "STUDY",
                                       .help = "jenness-2015, cuadros-2011, cuadros-2013, "
                                               "chemaitelly-2013 or delva-2016; all by default"},
                                      {.name = "--quick", .help = "Fewer and smaller runs"},
                                      threads_option()}),
      .examples = {"epitie reproduce --quick --out papers", "epitie reproduce chemaitelly-2013"},
      .action = reproduce_studies};
}

}  // namespace epitie::cli
