#include "cli/command.hpp"
#include "cli/study/run_study.hpp"

namespace epitie::cli {

Command run_command() {
  return {
      .name = "run",
      .summary = "Run a scenario, with any sweep, alternatives or uncertainty that it has",
      .options = study_options(),
      .examples = {"epitie run ghana", "epitie run ghana --set art.coverage=0.5 --out more-art",
                   "epitie run ghana --set 'sweep.circumcision.coverage=[0.1, 0.5, 0.9]'",
                   "epitie run ghana-sweep --slurm 20 --sbatch=--time=30"},
      .action = [](const Arguments& arguments) { run_study(arguments, study::Study::Kind::run); }};
}

}  // namespace epitie::cli
