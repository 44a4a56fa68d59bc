#include "cli/study/slurm.hpp"

#include <algorithm>

#include "cli/output.hpp"
#include "cli/study/run_study.hpp"
#include "cli/study/session.hpp"
#include "core/text.hpp"
#include "platform/process.hpp"
#include "study/execution/input_copies.hpp"

namespace epitie::cli {
namespace {

/// Such as "1-3,7", as --array takes it.
std::string array_ranges(const std::vector<std::size_t>& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return join(ranges, ",");
}

std::vector<std::string> user_sbatch_options(const Arguments& arguments) {
  std::vector<std::string> options = arguments.all("--sbatch");
  for (const std::string& option : options) {
    if (!option.starts_with('-')) {
      throw InputError(
          "--sbatch {} should be one option with its value, such as --sbatch=--time=30", option);
    }
    if (option.starts_with("--array") || option.starts_with("-a") || option.starts_with("--wrap")) {
      throw InputError("--sbatch {} is not accepted: --slurm N sets the array and its script",
                       option);
    }
    if (option == "--quiet" || option == "-Q") {
      throw InputError("--sbatch {} is not accepted: it hides the job's number from epitie",
                       option);
    }
  }
  return options;
}

struct Job {
  std::string number;
  std::string cluster;  ///< empty unless sbatch chose among clusters
  bool failed = false;  ///< only known under `sbatch --wait`
};

/// sbatch's own messages go to standard error.
Job sbatch(std::vector<std::string> words) {
  words.insert(words.begin(), {"sbatch", "--parsable"});
  const std::optional<CommandResult> reply = run_shell(shell_words(words));
  if (!reply) throw RunError("could not start sbatch");
  if (!reply->found) {
    throw RunError("sbatch was not found. Use --slurm on a cluster's login node, or --shard I/N");
  }
  const std::vector<std::string> fields = split(trim(reply->last_line), ';');
  if (fields.empty() || !parse_number(fields[0])) {
    throw RunError("no job was submitted by: {}", shell_words(words));
  }
  return {fields[0], fields.size() > 1 ? fields[1] : "", reply->failed};
}

struct Submission {
  const Arguments& arguments;
  const ResultFolder& folder;
  std::vector<std::string> user_options = user_sbatch_options(arguments);
  std::filesystem::path out = std::filesystem::absolute(folder.path());
  std::size_t threads = chosen_threads(arguments);

  /// `words` follow the program's name and are quoted; `expanded` is left for the shell.
  std::filesystem::path write_script(const std::string& name, std::vector<std::string> words,
                                     const std::string& expanded) const {
    words.insert(words.begin(), own_program());
    if (arguments.has("--overwrite")) words.emplace_back("--overwrite");
    if (arguments.has("--strict")) words.emplace_back("--strict");
    const std::filesystem::path script = folder.partial_file(name + ".sh");
    replace_file(
        script, fmt::format("#!/bin/sh\nexec {} --threads {}{}\n", shell_words(words),
                            threads > 0 ? std::to_string(threads) : "\"${SLURM_CPUS_PER_TASK:-1}\"",
                            expanded));
    return std::filesystem::absolute(script);
  }

  Job submit(const std::string& name, const std::filesystem::path& script,
             const std::vector<std::string>& placement) const {
    // A relative log is taken from --chdir, which keeps any "%" in the folder's name as it is.
    std::filesystem::create_directories(out / "logs");
    std::vector<std::string> options{
        "--job-name=epitie-" + name, "--chdir=" + out.string(),
        name == "shard" ? "--output=logs/shard-%a.log" : "--output=logs/merge.log"};
    if (threads > 0) options.push_back(fmt::format("--cpus-per-task={}", threads));
    options.insert(options.end(), user_options.begin(), user_options.end());
    options.insert(options.end(), placement.begin(), placement.end());
    options.push_back(script);
    return sbatch(options);
  }
};

}  // namespace

void check_slurm_options(const Arguments& arguments) {
  arguments.whole("--slurm", {1, max_shards});
  user_sbatch_options(arguments);
}

void submit_to_slurm(const study::Study& work, const Arguments& arguments, ResultFolder& folder) {
  const Submission submission{arguments, folder};
  const std::size_t count =
      std::min<std::size_t>(arguments.whole("--slurm", {1, max_shards}).value_or(1), work.runs());
  // The jobs read copies of the scenario and its inputs, so that editing those changes nothing.
  const std::filesystem::path scenario =
      std::filesystem::absolute(folder.partial_file("submitted.toml"));
  folder.keep_inputs(study::copy_inputs(work.record()));
  replace_file(scenario,
               study::located_record(study::portable_record(work.record(), folder.inputs()),
                                     ResultFolder::inputs_beside(scenario)));

  // A shard reads only its own file, so runs saved under another count do not finish it.
  study::Journal journal;
  for (const std::filesystem::path& file : saved_run_files(folder.path())) {
    if (file.string().ends_with(fmt::format("-of-{}.runs", count))) journal.include(file);
  }
  const std::vector<std::size_t> shards = unfinished_shards(work, journal, count);
  std::vector<std::string> waiting;
  if (!shards.empty()) {
    const std::filesystem::path script =
        submission.write_script("shard", {work.kind(), scenario, "--out", submission.out},
                                fmt::format(" --shard \"$SLURM_ARRAY_TASK_ID/{}\"", count));
    const Job array = submission.submit("shard", script, {"--array=" + array_ranges(shards)});
    fmt::print(stderr, "Submitted shards {} of {} as job {}\n", array_ranges(shards), count,
               array.number);
    // After a failed shard, "afterok" would leave the merge queued and the shard unnamed.
    waiting.push_back("--dependency=afterany:" + array.number);
    // On another cluster, that number would be another job's.
    if (!array.cluster.empty()) waiting.push_back("--clusters=" + array.cluster);
  }
  replace_file(folder.partial_file(std::string(submitted_command)), repeat_command(arguments));
  const std::filesystem::path script =
      submission.write_script("merge", {"merge", submission.out}, "");
  folder.release();  // the merge may start before sbatch returns
  const Job merge = submission.submit("merge", script, waiting);
  if (merge.failed) {
    throw RunError("the merge, job {}, failed; see {}", merge.number,
                   (folder.path() / "logs/merge.log").string());
  }
  fmt::print(stderr,
             "Submitted the merge as job {}. Results will be in {}, and logs in its logs/\n",
             merge.number, folder.path().string());
}

}  // namespace epitie::cli
