#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/study/run_study.hpp"
#include "cli/study/session.hpp"
#include "cli/study/slurm.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "study/calibration.hpp"
#include "study/execution/input_copies.hpp"
#include "study/execution/record.hpp"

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
        throw InputError("{} and {} are shards of {}, and cannot be merged",
                         shards.files.front().string(), file.string(),
                         header->maker() == shards.header.maker()
                             ? "different scenarios"
                             : shards.header.maker() + " and of " + header->maker());
      }
      if (shards.files.empty() || header->shard.count > shards.header.shard.count) {
        shards.header = *header;
        shards.header.scenario =
            study::located_record(header->scenario, ResultFolder::inputs_beside(file));
      }
      shards.files.push_back(file);
    }
  }
  if (shards.files.empty()) {
    throw InputError("there are no shards in {}: none was run there, or they are merged already",
                     join(folders));
  }
  return shards;
}

void refuse_missing_shards(const std::vector<std::size_t>& numbers,
                           const study::JournalHeader& header, const std::string& folder) {
  constexpr std::size_t most_named = 50;
  if (numbers.empty()) return;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(numbers.size(), most_named); ++i) {
    names.push_back(fmt::format("{}/{}", numbers[i], header.shard.count));
  }
  if (numbers.size() > most_named)
    names.push_back(fmt::format("{} more", numbers.size() - most_named));
  if (header.is_foreign()) {
    if (header.shard.count == 1) throw InputError("{}", foreign_runs_advice(header, folder));
    throw InputError("missing or unfinished: shard {}. {}", join(names),
                     foreign_runs_advice(header, folder));
  }
  throw InputError(
      "missing or unfinished: shard {}. Run each alone, then merge again:\n  {} {}\n"
      "Or add --unfinished, for tables of the runs that there are",
      join(names), header.command, shell_words({"--shard", names.front(), "--out", folder}));
}

Value saved_scenario(const SavedShards& shards) {
  Value scenario = parse_scenario(shards.header.scenario, {.name = shards.files.front()});
  scenario.take("version");  // `credit_maker` says what there is to say of it
  return scenario;
}

/// Refuses work whose input files are no longer those that the shards were run on.
template <typename Work>
void check_inputs(const Work& work, const SavedShards& shards) {
  const study::JournalHeader& header = shards.header;
  if (header.is_foreign()
          ? study::input_checksums(work.record()) == study::input_checksums(header.scenario)
          : work.identity() == header.identity) {
    return;
  }
  throw InputError(
      "an input file has changed since {} was saved; restore it, or run the shards again",
      shards.files.front().string());
}

study::Study saved_study(const SavedShards& shards, const Arguments& arguments) {
  study::Study work(
      saved_scenario(shards), all_models(),
      shards.header.kind == "diagnose" ? study::Study::Kind::diagnose : study::Study::Kind::run,
      {.threads = chosen_threads(arguments)});
  check_inputs(work, shards);
  return work;
}

/// The saved runs stay where they are, so the tables go in a folder of their own.
void write_unfinished(const SavedShards& shards, const study::Journal& journal,
                      const Arguments& arguments) {
  const std::vector<std::string> folders = arguments.all("FOLDERS");
  if (journal.size() == 0) throw InputError("no run was finished in {}", join(folders));
  const std::filesystem::path out =
      arguments.text("--out").value_or(std::filesystem::path(folders.front()) / "saved-runs");
  if (!saved_run_files(out).empty()) {
    throw InputError("{} holds saved runs, which --unfinished never replaces; choose another --out",
                     out.string());
  }
  ResultFolder folder(out, {.identity = study::work_identity("unfinished", shards.header.identity),
                            .overwrite = arguments.has("--overwrite")});
  Results results;
  if (shards.header.kind == "calibrate") {
    const study::Calibration work(saved_scenario(shards), all_models(),
                                  {.threads = chosen_threads(arguments)});
    check_inputs(work, shards);
    results = work.saved_tables(journal);
    results.warnings.push_back(
        fmt::format("these are {} runs of a calibration's search, at inputs that were not saved; "
                    "they are no fit",
                    journal.size()));
  } else {
    const study::Study work = saved_study(shards, arguments);
    results =
        work.saved_tables(journal, {.on_overflow = [&](const std::string& name, const Table& rows) {
                            folder.append(name, rows);
                          }});
    if (journal.size() < work.runs()) {
      results.warnings.push_back(fmt::format(
          "these tables have {} of the study's {} runs (see the column n), and compare nothing",
          journal.size(), work.runs()));
    }
  }
  credit_maker(shards.header, results);
  print_warnings(results.warnings);
  study::make_portable(results, study::copy_inputs(shards.header.scenario));
  folder.write(results);
  fmt::print(stderr, "Tables of the saved runs are in {}\n", out.string());
}

void merge_shards(const Arguments& arguments) {
  const std::vector<std::string> folders = arguments.all("FOLDERS");
  if (folders.size() > 1 && !arguments.has("--out")) {
    throw InputError("merging several folders needs --out DIR, the folder for the results");
  }
  const SavedShards shards = find_shards(folders);
  study::Journal journal;
  for (const std::filesystem::path& file : shards.files) journal.include(file);
  if (arguments.has("--unfinished")) return write_unfinished(shards, journal, arguments);

  study::JournalHeader header = shards.header;
  if (header.kind == "calibrate") {
    if (header.is_foreign()) throw InputError("{}", foreign_runs_advice(header, folders.front()));
    throw InputError("{} holds an unfinished calibration; carry on with: {} {}", join(folders),
                     header.command, shell_words({"--out", folders.front()}));
  }
  const study::Study work = saved_study(shards, arguments);
  stop_if_strict(work.plan().warnings, arguments);
  FolderClaim claim = study_claim(work, arguments);
  claim.identity = header.identity;
  ResultFolder folder(arguments.text("--out").value_or(folders.front()), claim);
  const std::filesystem::path submitted = std::filesystem::path(shards.files.front())
                                              .replace_extension()
                                              .replace_extension(submitted_command);
  if (std::filesystem::exists(submitted)) header.command = read_file(submitted);
  refuse_missing_shards(unfinished_shards(work, journal, header.shard.count), header,
                        folders.front());
  folder.keep_inputs(study::copy_inputs(header.scenario));
  complete_study(work, arguments, folder, journal, header);
}

}  // namespace

Command merge_command() {
  return {
      .name = "merge",
      .summary = "Join the shards of a study into its result files",
      .options = with_output_options(
          {{"FOLDERS", "", "The --out of the shards: one folder, or one for each", true, true},
           {"--unfinished", "", "Write tables of the runs saved so far, and keep the runs"},
           threads_option()}),
      .examples = {"epitie merge results/ghana-sweep", "epitie merge part-1 part-2 --out whole"},
      .action = merge_shards};
}

}  // namespace epitie::cli
