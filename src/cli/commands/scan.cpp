#include "scan/scan.hpp"

#include <array>

#include "cli/output.hpp"
#include "cli/table_options.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/tables/meaning/codes.hpp"
#include "scan/input/input.hpp"
#include "scan/satscan/satscan.hpp"

namespace epitie::cli {
namespace {

std::vector<Option> scan_input_options() {
  return {
      {"--gps", "FILE", "Coordinates to join by id: a DHS GPS shapefile, its zip, or a table"},
      {"--model", "NAME", "bernoulli or poisson (default: poisson if people are a `population`)"},
      {"--id", "COLUMN", "The place's name or number"},
      {"--lat", "COLUMN", "Latitude in decimal degrees"},
      {"--lon", "COLUMN", "Longitude in decimal degrees"},
      {"--x", "COLUMN", "First coordinate on a plane"},
      {"--y", "COLUMN", "Second coordinate on a plane"},
      {"--tested", "COLUMN", "People tested, or the population; without one, a row is a person"},
      {"--positive", "COLUMN", "People positive or cases, or a person's result"},
  };
}

scan::Places read_scan_tables(const std::string& path, const Arguments& arguments) {
  const auto named = [&](const std::string& flag) { return arguments.text(flag).value_or(""); };
  scan::Columns columns{named("--id"), named("--lat"),    named("--lon"),     named("--x"),
                        named("--y"),  named("--tested"), named("--positive")};
  if (const auto model = chosen(arguments, "--model", {"bernoulli", "poisson"})) {
    columns.model = *model == 0 ? scan::CountModel::bernoulli : scan::CountModel::poisson;
  }
  std::vector<std::string> warnings;
  ReadOptions reading = read_options(arguments);
  reading.warnings = &warnings;
  scan::Places places = explain_refusal(warnings, [&] {
    const Table data = read_place_table(path, columns, reading);
    reading.sheet.clear();
    const std::optional<std::string> gps = arguments.text("--gps");
    const Table located = gps ? read_place_table(*gps, columns, reading) : Table();
    std::ranges::copy(unused_codes(reading.codes, {&data, &located}), std::back_inserter(warnings));
    return gps ? places_from(data, located, columns) : places_from(data, columns);
  });
  places.warnings.insert(places.warnings.begin(), warnings.begin(), warnings.end());
  return places;
}

scan::SatscanAnalysis read_scan_input(const Arguments& arguments) {
  const std::string path = arguments.text("FILE").value_or("");
  if (!lower(path).ends_with(".prm")) return {.places = read_scan_tables(path, arguments)};
  std::vector<Option> for_tables = scan_input_options();
  for_tables.push_back({"--codes"});
  for (const Option& option : for_tables) {
    if (arguments.has(option.name)) {
      throw InputError("{} does not apply to a .prm file, which describes its own data",
                       option.name);
    }
  }
  return scan::read_satscan(path, read_options(arguments));
}

/// Flags take the place of defaults, and of a .prm file's settings.
scan::Search scan_search(const Arguments& arguments, scan::Search search) {
  if (const auto rates = chosen(arguments, "--rates", {"high", "low", "both"})) {
    search.rates = std::array{scan::Rates::high, scan::Rates::low, scan::Rates::both}.at(*rates);
  }
  if (const auto unit = arguments.text("--plane-unit")) {
    scan::set_plane_unit(search, scan::parse_length_km("--plane-unit", *unit));
  }
  if (const auto radius = arguments.text("--max-radius")) {
    search.max_radius_km =
        *radius == "none" ? infinity : scan::parse_length_km("--max-radius", *radius);
  }
  search.max_share = arguments.number("--max-share", {0, 1, true}).value_or(search.max_share);
  search.replicates = arguments.whole("--replicates", {0, 1e7}).value_or(search.replicates);
  search.seed = arguments.whole("--seed", non_negative).value_or(search.seed);
  search.threads = arguments.whole("--threads", {1, 10000}).value_or(search.threads);
  return search;
}

std::optional<risk_groups::Parameters> scan_behaviour(const Arguments& arguments) {
  if (!arguments.has("--behaviour")) {
    if (arguments.has("--set"))
      throw InputError("--set changes the model of --behaviour; give both");
    return std::nullopt;
  }
  Value keys;
  for (const std::string& setting : arguments.all("--set")) apply_setting(keys, setting);
  const ParameterReader in(keys);
  const risk_groups::Parameters parameters = risk_groups::read_parameters(in);
  for (const char* key : {"partner_rate_scale", "mean_partner_rate"}) {
    in.require(!in.has(key), key, "cannot be set: it is what --behaviour finds");
  }
  in.finish();
  return parameters;
}

void print_scan(const Results& results) {
  Table clusters = results.tables.at("clusters");
  std::erase_if(clusters.columns, [](const Column& column) {
    return column.name == "lat" || column.name == "lon" || column.name == "x" || column.name == "y";
  });
  fmt::print("{}: {} places, {} model, {} replicates\n\n", printable(results.title),
             results.tables.at("places").rows(), results.facts.at("model"),
             results.facts.at("replicates"));
  if (clusters.rows() > 0) fmt::print("{}\n", format_table(clusters, 25));
  fmt::print("Inside and outside the clusters with p <= {}:\n", results.facts.at("alpha"));
  Table summary = results.tables.at("summary");
  for (Column& column : summary.columns) {
    if (column.name != "prevalence" && !column.name.starts_with("share")) continue;
    for (double& share : column.numbers) share *= 100;
    column.name += " (%)";
  }
  print_table(summary);
  if (const auto behaviour = results.tables.find("behaviour"); behaviour != results.tables.end()) {
    fmt::print("\nRisk behaviour that would give each prevalence, relative to all places:\n");
    print_table(behaviour->second);
  }
}

void scan_action(const Arguments& arguments) {
  const scan::SatscanAnalysis input = read_scan_input(arguments);
  scan::Options options{.search = scan_search(arguments, input.search),
                        .behaviour = scan_behaviour(arguments),
                        .boundary = arguments.text("--boundary").value_or("")};
  options.alpha = arguments.number("--alpha", {0, 1, true, true}).value_or(options.alpha);
  Results results = run_scan(input.places, options);
  print_scan(results);
  deliver(std::move(results), arguments);
}

}  // namespace

Command scan_command() {
  std::vector<Option> options{
      {"FILE", "", "A table by place or by person, a DHS HIV recode, or a SaTScan .prm file", true},
      {"--rates", "KIND", "Clusters to look for: high, low or both (default both)"},
      {"--max-radius", "LENGTH", "Largest circle, such as 100km (default none)"},
      {"--max-share", "SHARE", "Largest share of all people in a circle (default 0.5)"},
      {"--replicates", "N", "Monte Carlo replicates for the p-values (default 999)"},
      {"--seed", "S", "Seed of the replicates (default 1)"},
      {"--threads", "N", "Threads to use (default: every core); results do not depend on it"},
      {"--alpha", "LEVEL", "Clusters with p at most this count in the summary (default 0.05)"},
      {"--behaviour", "", "Find the risk behaviour that would explain each significant cluster"},
      {"--set", "KEY=VALUE", "Change a key of the risk-groups model for --behaviour", false, true},
      {"--boundary", "FILE", "GeoJSON of a country or its districts, for the report's map"},
      {"--plane-unit", "LENGTH", "The unit of x and y, such as 1m (default: by the .prj, or 1km)"},
  };
  for (const Option& option : scan_input_options()) options.push_back(option);
  return {.name = "scan",
          .summary = "Find spatial clusters of high and low prevalence",
          .options = with_output_options(with_table_options(std::move(options))),
          .examples = {"epitie scan builtin:data/simulated-places.csv --max-radius 100km",
                       "epitie scan ZZAR61FL.DTA --gps ZZGE61FL.shp --behaviour --out clusters",
                       "epitie scan analysis.prm --out clusters"},
          .action = scan_action};
}

}  // namespace epitie::cli
