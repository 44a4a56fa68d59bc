#pragma once

#include <string_view>

#include "cli/command.hpp"
#include "io/results/result_folder.hpp"
#include "study/study.hpp"

namespace epitie::cli {

inline constexpr int max_shards = 100'000;
/// The ending of the unfinished file that holds the command as the user typed it, for the report.
inline constexpr std::string_view submitted_command = "command";

/// Refuses a bad `--slurm` or `--sbatch`.
void check_slurm_options(const Arguments& arguments);
/// Submits the shards that are not yet finished as a job array, and a merge that waits for them.
void submit_to_slurm(const study::Study& work, const Arguments& arguments, ResultFolder& folder);

}  // namespace epitie::cli
