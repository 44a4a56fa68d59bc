#include "cli/study/session.hpp"

#include "cli/output.hpp"
#include "cli/study/progress_bar.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/scenario/scenario_file.hpp"
#include "platform/interrupt.hpp"
#include "study/execution/input_copies.hpp"

namespace epitie::cli {

namespace {

/// Says what can be done with runs in the folder that another build made; empty if there are none.
std::string advice_on_foreign_runs(const std::filesystem::path& folder) {
  for (const std::filesystem::path& file : saved_run_files(folder)) {
    try {
      const std::optional<study::JournalHeader> header = study::Journal::header_of(file);
      if (header && header->is_foreign()) return foreign_runs_advice(*header, folder.string());
    } catch (const std::runtime_error& unreadable) {
      return unreadable.what();
    }
  }
  return "";
}

}  // namespace

std::string foreign_runs_advice(const study::JournalHeader& header, const std::string& folder) {
  const bool is_split = header.shard.count > 1;
  return fmt::format(
      "{} holds unfinished runs by {}. This build may give other results, so it never adds to "
      "them. "
      "{} them with the build that made them, or get them out as tables with: {} --unfinished",
      folder, header.maker(),
      is_split ? "If every shard is complete, `epitie merge` joins them. Otherwise finish"
               : "Finish",
      shell_words({"epitie", "merge", folder}));
}

Option threads_option() { return {"--threads", "N", "Threads to use; all cores by default"}; }

std::vector<Option> scenario_options() {
  return with_output_options(
      {{"SCENARIO", "", "A TOML file, or a built-in name (`epitie new` lists them)", true},
       {"--set", "KEY=VALUE", "Change one key; may be repeated", false, true},
       {"--replicates", "N", "Runs of each scenario"},
       {"--seed", "S", "Seed of the random numbers"},
       threads_option()});
}

Value chosen_scenario(const Arguments& arguments) {
  Value scenario = load_scenario(arguments.text("SCENARIO").value_or(""));
  apply_settings(scenario, arguments.all("--set"));
  if (const auto replicates = arguments.whole("--replicates", {1, infinity})) {
    set_key(scenario, "replicates", *replicates);
  }
  if (const auto seed = arguments.whole("--seed", non_negative)) set_key(scenario, "seed", *seed);
  return scenario;
}

std::size_t chosen_threads(const Arguments& arguments) {
  return arguments.whole("--threads", {1, 1024}).value_or(0);
}

std::filesystem::path chosen_folder(const Arguments& arguments, const std::string& kind,
                                    const FolderClaim& claim) {
  stop_if_strict({}, arguments);
  if (const std::optional<std::string> out = arguments.text("--out")) {
    const std::string advice = claim.overwrite ? "" : advice_on_foreign_runs(*out);
    if (advice.empty()) return *out;
    throw InputError(
        "{}\nTo start afresh, choose another --out, or delete those runs with --overwrite", advice);
  }
  std::string name =
      "results/" + std::filesystem::path(arguments.text("SCENARIO").value_or("")).stem().string();
  if (kind != "run" && name.find(kind.substr(0, kind.size() - 1)) == std::string::npos) {
    name += "-" + kind;
  }
  std::string folder = name;
  for (int number = 2; !claim.overwrite && !ResultFolder::obstacle(folder, claim).empty();
       ++number) {
    if (const std::string advice = advice_on_foreign_runs(folder); !advice.empty())
      print_warnings({advice});
    folder = fmt::format("{}-{}", name, number);
  }
  return folder;
}

std::filesystem::path check_folder(const Arguments& arguments, const std::string& kind,
                                   const FolderClaim& claim) {
  std::filesystem::path folder = chosen_folder(arguments, kind, claim);
  ResultFolder::check(folder, claim);
  return folder;
}

std::vector<std::filesystem::path> saved_run_files(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files = ResultFolder::partial_files(folder);
  std::erase_if(files, [](const auto& file) { return file.extension() != ".runs"; });
  return files;
}

std::filesystem::path own_run_file(const ResultFolder& folder, study::Shard shard) {
  return folder.partial_file(fmt::format("{}-of-{}.runs", shard.number, shard.count));
}

void open_journal(study::Journal& journal, ResultFolder& folder, study::JournalHeader header,
                  bool is_shard) {
  folder.keep_inputs(study::copy_inputs(header.scenario));
  header.scenario = study::portable_record(header.scenario, folder.inputs());
  const std::filesystem::path own = own_run_file(folder, header.shard);
  for (const std::filesystem::path& file : saved_run_files(folder.path())) {
    if (!is_shard && file != own) journal.include(file);
  }
  journal.open(own, header);
  if (journal.size() == 0) return;
  fmt::print(stderr, "Carrying on from {} saved runs in {}\n", journal.size(),
             folder.path().string());
}

void with_progress(const Arguments& arguments, ResultFolder& folder, study::Journal& journal,
                   const std::function<void(const study::Options&)>& work) {
  ProgressBar bar(journal.size());
  try {
    work({.threads = chosen_threads(arguments),
          .stop = &stop_on_interrupt(),
          .on_progress = [&](const study::Progress& progress) { bar.show(progress); },
          .on_overflow = [&](const std::string& name,
                             const Table& rows) { folder.append(name, rows); },
          .journal = &journal});
  } catch (const Cancelled&) {
    journal.finish();
    throw RunError("interrupted. Finished runs are saved in {}; the same command carries on",
                   folder.path().string());
  } catch (const InputError&) {
    // The scenario has to change, so its runs would only stand in the way of the next attempt.
    journal.discard();
    throw;
  }
  journal.finish();
}

}  // namespace epitie::cli
