#include "cli/command.hpp"
#include "cli/study/run_study.hpp"

namespace epitie::cli {

Command diagnose_command() {
  return {.name = "diagnose",
          .summary = "Simulate a scenario's network alone, and compare it with its targets",
          .options = study_options(),
          .examples = {"epitie diagnose ghana --replicates 10"},
          .action = [](const Arguments& arguments) {
            run_study(arguments, study::Study::Kind::diagnose);
          }};
}

}  // namespace epitie::cli
