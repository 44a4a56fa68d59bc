#include "cli/study/run_study.hpp"

#include <cmath>

#include "cli/output.hpp"
#include "cli/study/headlines.hpp"
#include "cli/study/session.hpp"
#include "cli/study/slurm.hpp"
#include "core/text.hpp"
#include "models/models.hpp"
#include "study/design/plan.hpp"
#include "study/execution/dry_run.hpp"

namespace epitie::cli {
namespace {

study::Shard parse_shard(const std::string& text) {
  const std::vector<std::string> parts = split(text, '/');
  const double number = parse_number(parts.front()).value_or(0);
  const double count = parse_number(parts.back()).value_or(0);
  if (parts.size() != 2 || number != std::floor(number) || count != std::floor(count) ||
      number < 1 || number > count || count > max_shards) {
    throw InputError("--shard {} should be I/N, such as 3/10, with I from 1 to N and N at most {}",
                     text, max_shards);
  }
  return {static_cast<std::size_t>(number), static_cast<std::size_t>(count)};
}

std::string describe_size(const study::Plan& plan) {
  std::vector<std::string> factors;
  const auto add = [&](std::size_t count, std::string_view what) {
    if (count > 1) factors.push_back(fmt::format("{} {}", count, what));
  };
  add(plan.scenarios, "scenarios");
  add(plan.sampler.size(), "samples");
  add(plan.replicates, "replicates");
  const std::size_t others = plan.alternatives.levels.size() - 1;
  return fmt::format("Model {}: {}{}", plan.model.name,
                     factors.empty() ? "1 run" : join(factors, " x "),
                     others == 0   ? ""
                     : others == 1 ? ", with 1 alternative"
                                   : fmt::format(", with {} alternatives", others));
}

void check_cluster_options(const Arguments& arguments) {
  if (arguments.has("--shard") && arguments.has("--slurm")) {
    throw InputError("give --shard or --slurm, not both: --slurm makes the shards itself");
  }
  if (arguments.has("--sbatch") && !arguments.has("--slurm")) {
    throw InputError("--sbatch needs --slurm N, the number of jobs to submit");
  }
  check_slurm_options(arguments);
}

void run_dry(const study::Study& work, const Arguments& arguments) {
  print_warnings(work.plan().warnings);
  const std::filesystem::path folder =
      check_folder(arguments, work.kind(), study_claim(work, arguments));
  const study::DryRun done = study::dry_run(work.plan(), {.threads = chosen_threads(arguments)});
  std::vector<std::string> checks{"every key and input file"};
  if (done.started > 0) {
    checks.emplace_back("memory");
    checks.push_back(done.prepared == 1
                         ? "the network's fit and a run's first step"
                         : fmt::format("the network's fit for all {} sets of inputs, and a run's "
                                       "first step for {} of them",
                                       done.prepared, done.started));
  }
  checks.push_back(fmt::format("that {} can take the results", printable(folder.string())));
  fmt::print(stderr, "Checked {}. Nothing was written.\n", join(checks, "; "));
}

/// The first warnings of a shard's own runs. Those that need all the runs wait for the merge.
std::vector<std::string> saved_warnings(const study::Study& work, const ResultFolder& folder,
                                        study::Shard shard) {
  study::Journal journal;
  journal.include(own_run_file(folder, shard));
  for (std::size_t number = shard.first(work.runs()); number < shard.end(work.runs()); ++number) {
    if (!journal.has(number)) continue;
    for (const Run& run : journal.load(number)) {
      if (!run.warnings.empty()) return run.warnings;
    }
  }
  return {};
}

}  // namespace

std::vector<Option> study_options() {
  std::vector<Option> options = scenario_options();
  options.insert(options.end(),
                 {{"--shard", "I/N", "Do only the I-th of N parts, for `epitie merge` to join"},
                  {"--slurm", "N", "Submit N shards as a Slurm job array, and a job to merge them"},
                  {"--sbatch", "OPTION", "Pass one option to sbatch; may be repeated", false, true},
                  {"--dry-run", "",
                   "Check all that a run would refuse at its start, and give the study's size"}});
  return options;
}

FolderClaim study_claim(const study::Study& work, const Arguments& arguments) {
  return {
      .identity = work.identity(),
      .files = {"replicates.csv", "summary.csv", "outcomes.csv", "scenario.toml", "report.html"},
      .overwrite = arguments.has("--overwrite"),
      .shared = arguments.has("--shard") || arguments.has("--slurm")};
}

void credit_maker(const study::JournalHeader& header, Results& results) {
  results.files["scenario.toml"] = header.scenario;
  results.facts["version"] = header.release;
  if (!header.is_foreign()) return;
  results.warnings.push_back(fmt::format(
      "these runs were made by {}; with this build, their scenario.toml may give other results",
      header.maker()));
}

void complete_study(const study::Study& work, const Arguments& arguments, ResultFolder& folder,
                    study::Journal& journal, const study::JournalHeader& header) {
  Results results;
  with_progress(arguments, folder, journal,
                [&](const study::Options& options) { results = work.run(options); });
  results.facts["command"] = header.command;
  credit_maker(header, results);
  fmt::print("{}", headlines(results));
  print_about(results);
  print_warnings(results.warnings);
  save_results(std::move(results), folder);
}

std::vector<std::size_t> unfinished_shards(const study::Study& work, const study::Journal& journal,
                                           std::size_t count) {
  std::vector<std::size_t> numbers;
  for (study::Shard shard{1, count}; shard.number <= count; ++shard.number) {
    const std::size_t first = shard.first(work.runs());
    const std::size_t end = shard.end(work.runs());
    if (journal.count(first, end) < end - first) numbers.push_back(shard.number);
  }
  return numbers;
}

void run_study(const Arguments& arguments, study::Study::Kind kind) {
  check_cluster_options(arguments);
  const bool is_shard = arguments.has("--shard");
  const study::Shard shard = parse_shard(arguments.text("--shard").value_or("1/1"));
  const study::Study work(chosen_scenario(arguments), all_models(), kind,
                          {.threads = chosen_threads(arguments)});
  fmt::print(stderr, "{}\n", describe_size(work.plan()));
  print_columns(work.plan().columns_read);
  if (arguments.has("--dry-run")) return run_dry(work, arguments);
  stop_if_strict(work.plan().warnings, arguments);
  // These print no results, with which the warnings would otherwise come.
  if (is_shard || arguments.has("--slurm")) print_warnings(work.plan().warnings);

  const FolderClaim claim = study_claim(work, arguments);
  ResultFolder folder(chosen_folder(arguments, work.kind(), claim), claim);
  if (arguments.has("--slurm")) return submit_to_slurm(work, arguments, folder);

  const study::JournalHeader header{work.identity(), work.kind(), repeat_command(arguments),
                                    work.record(), shard};
  study::Journal journal;
  open_journal(journal, folder, header, is_shard);
  if (!is_shard) return complete_study(work, arguments, folder, journal, header);
  with_progress(arguments, folder, journal,
                [&](const study::Options& options) { work.run_shard(shard, options); });
  if (arguments.has("--strict")) print_warnings(saved_warnings(work, folder, shard));
  fmt::print(stderr, "Shard {}/{} is saved. When all are, join them with: {}\n", shard.number,
             shard.count, shell_words({"epitie", "merge", folder.path().string()}));
}

}  // namespace epitie::cli
