#include <cmath>

#include "core/text.hpp"
#include "simulator/coinfections/preset_reader.hpp"

namespace epitie {
namespace {

std::vector<std::string> stage_names(const PresetReader& stages) {
  std::vector<std::string> names;
  for (const auto& entry : *stages.preset.entries()) names.push_back(entry.first);
  for (const std::string& name : stages.in.names("stage")) {
    if (name == "susceptible")
      stages.in.refuse(name, "has a name that is built in; choose another");
    if (stages.preset.child(name) == nullptr) names.push_back(name);
  }
  if (names.empty() || names.size() > max_coinfection_stages) {
    stages.in.refuse("", fmt::format("should hold from 1 to {} stages, such as [{}.infected], "
                                     "unless the infection has a `preset`",
                                     max_coinfection_stages, stages.in.full_key("")));
  }
  return names;
}

std::vector<CoinfectionStage::Branch> read_branches(const PresetReader& keys,
                                                    const CoinfectionSpec& spec) {
  const ParameterReader& in = keys.in;
  const std::optional<Value> next = in.structured(
      keys.with({.key = "next",
                 .help = "The stage that follows, \"susceptible\" for recovery, or shares such as "
                         "{ latent = 0.7, susceptible = 0.3 }"}),
      ParameterType::text);
  if (!next) return {};
  if (next->text()) return {{spec.stage_named(in, "next", *next->text())}};
  if (!next->entries()) in.refuse("next", "should name a stage, or be a table of shares by stage");
  std::vector<CoinfectionStage::Branch> branches;
  double total = 0;
  for (const auto& [name, share] : *next->entries()) {
    branches.push_back({spec.stage_named(in, "next", name),
                        in.convert(subkey("next", name), share, Dimension::none, probability)});
    total += branches.back().share;
  }
  in.require(std::abs(total - 1) < 1e-6, "next",
             fmt::format("should add up to 1, not {:g}", total));
  return branches;
}

std::array<double, 2> read_stage_risks(const PresetReader& keys) {
  const std::optional<double> both = keys.in.optional_number(
      {.key = "risk_per_act",
       .range = probability,
       .help = "Chance of passing it on in one act without a condom; by default 0"});
  const auto from = [&](std::string_view key) {
    const Parameter own{
        .key = key, .range = probability, .help = "Replaces risk_per_act for this sex"};
    return keys.in.optional_number(both ? own : keys.with(own)).value_or(both.value_or(0));
  };
  return {from("risk_from_female"), from("risk_from_male")};
}

void read_stage(const PresetReader& keys, const CoinfectionSpec& spec, CoinfectionStage& stage) {
  const ParameterReader& in = keys.in;
  const std::optional<Duration> duration =
      in.optional_duration(keys.with({.key = "duration",
                                      .range = {0.1 / days_per_year, 1000},
                                      .help = "Mean time in the stage; by default, for life"}));
  stage.duration = duration.value_or(Duration{infinity}).years;
  stage.fixed = in.choice(keys.with({.key = "distribution",
                                     .fallback = "exponential",
                                     .help = "How that time differs between people"}),
                          {"exponential", "fixed"}) == "fixed";
  stage.next = read_branches(keys, spec);
  in.require(!duration || !stage.next.empty(), "",
             "leads nowhere: it has a duration, so `next` should name a stage or \"susceptible\". "
             "A stage that lasts for life has neither");
  in.require(duration || stage.next.empty(), "duration", "is required, as the stage has a `next`");
  if (!spec.from_bites) stage.risk = read_stage_risks(keys);

  using Activity = CoinfectionStage::Activity;
  const std::string active =
      in.choice(keys.with({.key = "active",
                           .fallback = "always",
                           .help = "When the infection's cofactors apply in this stage"}),
                {"always", "in-episodes", "never"});
  stage.activity = active == "always"  ? Activity::always
                   : active == "never" ? Activity::never
                                       : Activity::in_episodes;
}

void require_all_reached(const ParameterReader& stages, const CoinfectionSpec& spec) {
  std::vector<std::uint8_t> reached{CoinfectionSpec::susceptible, spec.first_stage,
                                    spec.initial_stage};
  const auto is_reached = [&](std::size_t stage) {
    return std::count(reached.begin(), reached.end(), stage) > 0;
  };
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const CoinfectionStage::Branch& branch : spec.stages[reached[i]].next) {
      if (!is_reached(branch.stage)) reached.push_back(branch.stage);
    }
  }
  for (std::size_t stage = 0; stage < spec.stages.size(); ++stage) {
    stages.require(is_reached(stage), toml_key(spec.stages[stage].name),
                   "is never reached: it should be first_stage, or the `next` of a stage that is");
  }
}

}  // namespace

std::uint8_t CoinfectionSpec::stage_named(const ParameterReader& in, std::string_view key,
                                          std::string_view stage) const {
  std::vector<std::string> names;
  for (const CoinfectionStage& each : stages) {
    if (each.name == stage) return static_cast<std::uint8_t>(names.size());
    names.push_back(each.name);
  }
  in.refuse(
      key, fmt::format("leads nowhere: {} has no stage \"{}\", only {}", name, stage, join(names)));
}

void read_coinfection_stages(const PresetReader& keys, CoinfectionSpec& spec) {
  const PresetReader stages = keys.section("stages");
  for (const std::string& name : stage_names(stages)) spec.stages.push_back({.name = name});
  for (std::size_t i = 1; i < spec.stages.size(); ++i) {
    read_stage(stages.section(spec.stages[i].name), spec, spec.stages[i]);
  }
  const auto read_entry = [&](std::string_view key, std::uint8_t usual, std::string_view help) {
    const std::optional<std::string> name =
        keys.in.optional_text(keys.with({.key = key, .help = help}));
    const std::uint8_t stage = name ? spec.stage_named(keys.in, key, *name) : usual;
    keys.in.require(stage != CoinfectionSpec::susceptible, key, "should be a stage of infection");
    return stage;
  };
  spec.first_stage =
      read_entry("first_stage", 1, "The stage that follows infection; by default the first listed");
  spec.initial_stage =
      read_entry("initial_stage", spec.first_stage,
                 "The stage of those infected at the start or at entry; by default first_stage");
  require_all_reached(stages.in, spec);
}

}  // namespace epitie
