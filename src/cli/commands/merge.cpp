#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/study/run_study.hpp"
#include "cli/study/session.hpp"
#include "cli/study/slurm.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"

namespace epitie::cli {
namespace {

struct SavedShards {
  std::vector<std::filesystem::path> files;
  study::JournalHeader header;  ///< of the file that splits the study most finely
};

SavedShards find_shards(const std::vector<std::string>& folders) {
  SavedShards shards;
  for (const std::string& folder : folders) {
    if (!std::filesystem::is_directory(folder)) throw InputError("{} is not a folder", folder);
    for (const std::filesystem::path& file : saved_run_files(folder)) {
      const std::optional<study::JournalHeader> header = study::Journal::header_of(file);
      if (!header) continue;
      if (!shards.files.empty() && header->identity != shards.header.identity) {
        throw InputError("{} and {} are shards of different scenarios, and cannot be merged",
                         shards.files.front().string(), file.string());
      }
      if (shards.files.empty() || header->shard.count > shards.header.shard.count) {
        shards.header = *header;
      }
      shards.files.push_back(file);
    }
  }
  if (shards.files.empty()) {
    throw InputError("there are no shards in {}: none was run there, or they are merged already",
                     join(folders));
  }
  if (shards.header.kind == "calibrate") {
    throw InputError("{} holds an unfinished calibration; carry on with: {}", join(folders),
                     shards.header.command);
  }
  return shards;
}

void refuse_missing_shards(const std::vector<std::size_t>& numbers, std::size_t count,
                           const std::string& command, const std::string& folder) {
  constexpr std::size_t most_named = 50;
  if (numbers.empty()) return;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(numbers.size(), most_named); ++i) {
    names.push_back(fmt::format("{}/{}", numbers[i], count));
  }
  if (numbers.size() > most_named)
    names.push_back(fmt::format("{} more", numbers.size() - most_named));
  throw InputError("missing or unfinished: shard {}. Run each alone, then merge again:\n  {} {}",
                   join(names), command, shell_words({"--shard", names.front(), "--out", folder}));
}

void merge_shards(const Arguments& arguments) {
  const std::vector<std::string> folders = arguments.all("FOLDERS");
  if (folders.size() > 1 && !arguments.has("--out")) {
    throw InputError("merging several folders needs --out DIR, the folder for the results");
  }
  const SavedShards shards = find_shards(folders);
  const study::JournalHeader& header = shards.header;
  const study::Study work(
      parse_scenario(header.scenario, {.name = shards.files.front()}), all_models(),
      header.kind == "diagnose" ? study::Study::Kind::diagnose : study::Study::Kind::run,
      {.threads = chosen_threads(arguments)});
  if (work.identity() != header.identity) {
    throw InputError(
        "an input file or the release of epitie has changed since the shards in {} were run; "
        "restore it, or run them again",
        join(folders));
  }

  ResultFolder folder(arguments.text("--out").value_or(folders.front()),
                      study_claim(work, arguments));
  const std::filesystem::path submitted = std::filesystem::path(shards.files.front())
                                              .replace_extension()
                                              .replace_extension(submitted_command);
  const std::string command =
      std::filesystem::exists(submitted) ? read_file(submitted) : header.command;
  study::Journal journal;
  for (const std::filesystem::path& file : shards.files) journal.include(file);
  refuse_missing_shards(unfinished_shards(work, journal, header.shard.count), header.shard.count,
                        command, folders.front());
  complete_study(work, arguments, folder, journal, command);
}

}  // namespace

Command merge_command() {
  return {
      .name = "merge",
      .summary = "Join the shards of a study into its result files",
      .options = with_output_options(
          {{"FOLDERS", "", "The --out of the shards: one folder, or one for each", true, true},
           threads_option()}),
      .examples = {"epitie merge results/ghana-sweep", "epitie merge part-1 part-2 --out whole"},
      .action = merge_shards};
}

}  // namespace epitie::cli
