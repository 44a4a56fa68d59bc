#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "cli/command.hpp"
#include "cli/study/session.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "platform/interrupt.hpp"
#include "server/server.hpp"

namespace epitie::cli {
namespace {

/// The scenario that was asked for, then each built-in one that is not just a study of another.
std::vector<server::Offer> offered_scenarios(const Arguments& arguments) {
  std::string first = arguments.text("SCENARIO").value_or("network");
  // The other models have scenarios of their own names.
  if (first == "network" && !std::filesystem::is_regular_file(first)) first = "ghana";
  Value scenario = load_scenario(first);
  for (const std::string& setting : arguments.all("--set")) apply_setting(scenario, setting);

  std::vector<server::Offer> offers;
  offers.emplace_back(std::filesystem::path(first).filename().string(), scenario, all_models());
  for (const std::string& name : builtin_scenarios()) {
    if (name == offers.front().name) continue;
    const Value builtin = load_scenario(name);
    const auto has = [&](const char* table) { return builtin.child(table) != nullptr; };
    const std::array studies{"sweep", "one_way", "rows", "uncertainty", "calibration"};
    if (std::ranges::any_of(studies, has)) continue;
    offers.emplace_back(name, builtin, all_models());
  }
  return offers;
}

void serve_explorer(const Arguments& arguments) {
  server::ServerOptions options{.threads = chosen_threads(arguments)};
  if (const auto port = arguments.whole("--port", {0, 65535})) options.port = *port;
  const server::Server explorer(offered_scenarios(arguments), options);
  const std::atomic<bool>& interrupted = stop_on_interrupt();
  fmt::print("http://127.0.0.1:{}/\n", explorer.port());
  std::fflush(stdout);
  fmt::print(stderr, "Open that address in a browser. Ctrl-C stops the explorer.\n");
  while (!interrupted) std::this_thread::sleep_for(std::chrono::milliseconds(100));
}

}  // namespace

Command serve_command() {
  return {
      .name = "serve",
      .summary = "Explore a scenario with sliders, in a browser on this computer",
      .options = {{"SCENARIO", "", "A TOML file, a built-in name or a model; ghana by default"},
                  {"--set", "KEY=VALUE", "Change one key; may be repeated", false, true},
                  {"--port", "N",
                   fmt::format("Port on localhost; {} by default, 0 for any free one",
                               server::usual_port)},
                  threads_option()},
      .examples = {"epitie serve", "epitie serve homophily", "epitie serve my.toml --port 9000"},
      .action = serve_explorer};
}

}  // namespace epitie::cli
