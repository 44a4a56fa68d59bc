#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "io/results/result_folder.hpp"
#include "study/study.hpp"

namespace epitie::cli {

/// `scenario_options`, and those that spread a study over a cluster.
std::vector<Option> study_options();
/// Carries out `run` or `diagnose`.
void run_study(const Arguments& arguments, study::Study::Kind kind);

FolderClaim study_claim(const study::Study& work, const Arguments& arguments);
/// Gives the results the record and the release of the build that made their runs.
void credit_maker(const study::JournalHeader& header, Results& results);
/// Runs what the journal lacks, prints the headlines and writes the result files.
void complete_study(const study::Study& work, const Arguments& arguments, ResultFolder& folder,
                    study::Journal& journal, const study::JournalHeader& header);
/// The numbers of the shards, out of `count`, of which the journal lacks some run.
std::vector<std::size_t> unfinished_shards(const study::Study& work, const study::Journal& journal,
                                           std::size_t count);

}  // namespace epitie::cli
