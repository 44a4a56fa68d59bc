#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "io/results/result_folder.hpp"
#include "study/execution/journal.hpp"
#include "study/options.hpp"

namespace epitie::cli {

/// SCENARIO, and the options that `run`, `diagnose` and `calibrate` share.
std::vector<Option> scenario_options();
Option threads_option();
/// The scenario that the arguments name, with `--set`, `--seed` and `--replicates` applied.
Value chosen_scenario(const Arguments& arguments);
std::size_t chosen_threads(const Arguments& arguments);
/// `--out`, or else the first folder under results/ that holds no other results. Under
/// `--strict`, work that has been warned of gets none.
std::filesystem::path chosen_folder(const Arguments& arguments, const std::string& kind,
                                    const FolderClaim& claim);

/// Refuses a folder as `chosen_folder` and claiming it would, but makes none. Returns its path.
std::filesystem::path check_folder(const Arguments& arguments, const std::string& kind,
                                   const FolderClaim& claim);

/// The files of saved runs in a folder.
std::vector<std::filesystem::path> saved_run_files(const std::filesystem::path& folder);
std::filesystem::path own_run_file(const ResultFolder& folder, study::Shard shard);
/// For a folder whose unfinished runs another build made.
std::string foreign_runs_advice(const study::JournalHeader& header, const std::string& folder);
/// Opens this process's own file of saved runs. Work that is not a shard also takes in the others.
/// The folder gets copies of the inputs, which the saved scenario names.
void open_journal(study::Journal& journal, ResultFolder& folder, study::JournalHeader header,
                  bool is_shard);

/// Does `work` with a progress bar, and with Ctrl-C ending it cleanly.
void with_progress(const Arguments& arguments, ResultFolder& folder, study::Journal& journal,
                   const std::function<void(const study::Options&)>& work);

}  // namespace epitie::cli
