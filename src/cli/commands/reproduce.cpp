#include "reproduce/reproduce.hpp"

#include <array>

#include "cli/output.hpp"
#include "cli/study/progress_bar.hpp"
#include "cli/study/session.hpp"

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

void reproduce_studies(const Arguments& arguments) {
  Results results;
  {
    ProgressBar bar;
    results = reproduce::compare_with_published(
        arguments.text("STUDY").value_or(""), arguments.has("--quick"),
        {.threads = chosen_threads(arguments),
         .on_progress = [&](const study::Progress& progress) { bar.show(progress); }});
  }
  const Table& comparison = results.tables.at("comparison");
  if (!arguments.has("--out")) print_table(comparison, comparison.rows());
  print_table(verdicts_by_study(comparison));
  deliver(std::move(results), arguments);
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
