#include "core/text.hpp"
#include "io/files.hpp"
#include "io/scenario/scenario_file.hpp"
#include "simulator/coinfections/preset_reader.hpp"

namespace epitie {
namespace {

Value read_preset(const ParameterReader& in) {
  if (!in.has("preset")) return {};
  constexpr std::string_view folder = "data/coinfections/";
  std::vector<std::string> names;
  for (const auto& [path, content] : builtin_files()) {
    if (!path.starts_with(folder)) continue;
    names.emplace_back(path.substr(folder.size(), path.rfind('.') - folder.size()));
  }
  const std::string name =
      in.choice({.key = "preset",
                 .help = "A built-in infection, which gives the defaults of the other keys",
                 .source = "Cuadros et al. 2011"},
                names);
  if (in.cataloguing()) return {};
  const std::string path = fmt::format("builtin:{}{}.toml", folder, name);
  return parse_scenario(read_file(path), {path, "builtin:"});
}

void read_episodes(const PresetReader& keys, CoinfectionSpec& spec) {
  const ParameterReader& in = keys.in;
  spec.episode_duration =
      in.duration(keys.with({.key = "duration",
                             .range = {0.1 / days_per_year, 100},
                             .help = "Length of an episode, such as of shedding"}))
          .years;
  const Rate usual =
      in.rate(keys.with({.key = "rate", .range = non_negative, .help = "Episodes per person"}));
  const Rate with_hiv =
      in.optional_rate(keys.with({.key = "rate_with_hiv",
                                  .range = non_negative,
                                  .help = "Episodes per person with HIV; by default the same"}))
          .value_or(usual);
  spec.episode_share = {usual * Duration{spec.episode_duration},
                        with_hiv * Duration{spec.episode_duration}};
  in.require(std::max(spec.episode_share[0], spec.episode_share[1]) <= 1, "",
             "would fill more than all the time: a rate times the duration should be at most 1");
}

ImmunityCurve read_immunity(const PresetReader& keys) {
  if (!keys.in.has("") && keys.preset.entries()->empty()) return {};
  const ParameterReader& in = keys.in;
  return {in.number(keys.with({.key = "scale",
                               .range = positive,
                               .help = "After j infections, susceptibility or the rate of recovery "
                                       "is multiplied by 1 / (1 + j ^ power / scale)"})),
          in.number(keys.with(
              {.key = "power", .fallback = 2.0, .range = {0.1, 10}, .help = "That power"})),
          in.number(keys.with({.key = "least",
                               .fallback = 0.0,
                               .range = probability,
                               .help = "That factor never falls below this"}))};
}

void read_bites(const PresetReader& keys, CoinfectionSpec& spec) {
  const PresetReader bites = keys.section("bites");
  spec.inoculations = bites.in.numbers(
      bites.with({.key = "rates",
                  .range = {0, 365'000},
                  .help = "Infective bites per person in each of equal seasons, from January, such "
                          "as [\"1.2 / day\", \"0.6 / day\"]"}),
      Dimension::per_time);
  bites.in.require(!spec.inoculations.empty() && spec.inoculations.size() <= 366, "rates",
                   "should list a rate for each of 1 to 366 seasons, such as [\"1 / day\"]");
  const double efficiency =
      bites.in.number(bites.with({.key = "efficiency",
                                  .range = probability,
                                  .help = "Chance that a bite infects someone with no immunity"}));
  for (double& rate : spec.inoculations) rate *= efficiency;
  spec.susceptibility = read_immunity(keys.section("immunity").section("susceptibility"));
  spec.recovery = read_immunity(keys.section("immunity").section("recovery"));
}

void read_prevalence_and_treatment(const PresetReader& keys, const VaryingReader& varying,
                                   CoinfectionSpec& spec) {
  const auto share = [&](const PresetReader& table, std::string_view key, double fallback,
                         std::string_view help) {
    return varying.read(
        table.in,
        table.with({.key = key, .fallback = fallback, .range = probability, .help = help}));
  };
  spec.initial_prevalence =
      share(keys, "initial_prevalence", 0.05, "Chance of being infected at the start");
  spec.entry_prevalence = share(keys, "entry_prevalence", 0, "Chance of being infected at entry");
  const PresetReader treatment = keys.section("treatment");
  spec.cure_rate = varying.read(treatment.in,
                                {.key = "cure_rate",
                                 .fallback = "0 / year",
                                 .range = {0, 365},
                                 .help = "Rate at which treatment makes people susceptible again"},
                                Dimension::per_time);
  spec.suppression = share(treatment, "suppression", 0,
                           "Share of the infected on a therapy that switches off the cofactors "
                           "but does not cure");
}

CoinfectionSpec read_coinfection(const ParameterReader& in, const std::string& name,
                                 const VaryingReader& varying) {
  in.require(toml_key(name) == name, "", "should be named with letters, digits, _ and - alone");
  in.require(name != "coinfections" && name != "commercial_sex" && name != "combine", "",
             "has a name that an outcome or a key of [cofactors] already uses; choose another");
  const PresetReader keys{in, read_preset(in)};
  CoinfectionSpec spec{.name = name};
  spec.from_bites = in.choice(keys.with({.key = "route",
                                         .fallback = "ties",
                                         .help = "ties: by sex. bites: from the surroundings"}),
                              {"ties", "bites"}) == "bites";
  read_coinfection_stages(keys, spec);
  if (spec.from_bites || in.cataloguing()) read_bites(keys, spec);
  const bool episodic = std::any_of(spec.stages.begin(), spec.stages.end(), [](const auto& stage) {
    return stage.activity == CoinfectionStage::Activity::in_episodes;
  });
  if (keys.has("episodes") || episodic) read_episodes(keys.section("episodes"), spec);
  read_prevalence_and_treatment(keys, varying, spec);
  return spec;
}

}  // namespace

std::size_t CoinfectionSpecs::index_of(const ParameterReader& in, const std::string& name) const {
  if (in.cataloguing()) return 0;
  std::vector<std::string> names;
  for (const CoinfectionSpec& spec : all) {
    if (spec.name == name) return names.size();
    names.push_back(spec.name);
  }
  in.refuse("", fmt::format("is for an unknown infection, \"{}\"; [coinfections] declares {}", name,
                            names.empty() ? "none" : join(names)));
}

CoinfectionSpecs read_coinfections(const ModuleInputs& inputs, Duration step) {
  const ParameterReader in = inputs.in.section("coinfections");
  CoinfectionSpecs specs;
  if (!in.has("")) return specs;
  std::vector<std::string> names = in.names("infection");
  std::erase_if(names,
                [](const std::string& name) { return name == "timing" || name == "condoms"; });
  std::sort(names.begin(), names.end());
  if (names.size() > max_coinfections) {
    in.refuse("", fmt::format("has more than {} infections", max_coinfections));
  }
  const bool stepwise =
      in.choice({.key = "timing",
                 .fallback = "continuous",
                 .help = "steps: a tie infects with chance 1 - (1 - risk) ^ acts in each step, and "
                         "all changes wait for the step's end, as in a discrete model"},
                {"continuous", "steps"}) == "steps";
  specs.step = stepwise ? step.years : 0;
  specs.condoms_per_step =
      in.choice({.key = "condoms",
                 .fallback = "per-act",
                 .help = "Whether condoms lower the risk of each act, or of a whole step"},
                {"per-act", "per-step"}) == "per-step" &&
      stepwise;
  for (const std::string& name : names) {
    specs.all.push_back(read_coinfection(in.section(name), name, inputs.varying));
  }
  return specs;
}

}  // namespace epitie
