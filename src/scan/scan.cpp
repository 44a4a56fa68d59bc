#include "scan/scan.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "scan/output/geojson.hpp"
#include "scan/output/tables.hpp"

namespace epitie::scan {
namespace {

void check_options(const Places& places, const Options& options) {
  const auto check = [](std::string_view name, double value, Range range) {
    if (range.contains(value)) return;
    throw InputError("{} is {}, but should be {}", name, value, range.describe());
  };
  const Search& search = options.search;
  if (search.max_radius_km != infinity) check("the largest radius", search.max_radius_km, positive);
  check("the largest share", search.max_share, {0, 1, true});
  check("the plane's unit", search.plane_unit_km.value_or(1), positive);
  check("the number of replicates", static_cast<double>(search.replicates), {0, 1e7});
  check("alpha", options.alpha, {0, 1, true, true});
  if (search.plane_unit_km && !places.on_plane) {
    throw InputError("--plane-unit is for x and y, but {} has latitude and longitude",
                     places.source);
  }
  if (options.behaviour && places.model == CountModel::poisson) {
    throw InputError("--behaviour needs prevalence, so it needs the Bernoulli model, not Poisson");
  }
}

std::vector<std::string> scan_warnings(const Places& places, const Options& options,
                                       const Findings& found) {
  std::vector<std::string> warnings = places.warnings;
  const Tally all = total_of(places);
  const double replicates = static_cast<double>(options.search.replicates);
  if (places.on_plane && !options.search.plane_unit_km) {
    warnings.emplace_back(
        "x and y are taken as kilometres on a plane. Give another unit with --plane-unit, or, if "
        "they are degrees, name them with --lon and --lat");
  }
  if (const std::optional<double> unit = options.search.plane_unit_km;
      unit && places.plane_unit_km && std::abs(*unit / *places.plane_unit_km - 1) > 0.01) {
    warnings.push_back(fmt::format(
        "--plane-unit makes a unit of x and y {:.4g} m, but by the header or the .prj file it is "
        "{:.4g} m on the ground; leave it out to use that",
        *unit * 1000, *places.plane_unit_km * 1000));
  }
  if (all.cases == 0) {
    warnings.emplace_back("nobody is positive, so there can be no clusters");
  } else if (all.cases == all.people && places.model == CountModel::bernoulli) {
    warnings.emplace_back("everybody is positive, so there can be no clusters");
  } else if (found.clusters.empty()) {
    warnings.emplace_back("no circle within the limits has a rate of the kind sought");
  } else if (1 / (1 + replicates) > options.alpha) {
    warnings.push_back(fmt::format("with {} replicates no p-value can be as low as {}", replicates,
                                   options.alpha));
  }
  if (!found.clusters.empty() && found.clusters.front().cases == all.cases) {
    warnings.emplace_back("the relative risk of cluster 1 is undefined: no case lies outside it");
  }
  return warnings;
}

/// The ratio that a cluster must exceed to be significant.
double critical_llr(std::vector<double> null_llr, double alpha) {
  const auto rank =
      static_cast<std::size_t>(alpha * static_cast<double>(null_llr.size() + 1) + 1e-9);
  if (rank == 0 || rank > null_llr.size()) return missing;
  std::ranges::sort(null_llr, std::greater());
  return null_llr[rank - 1];
}

Table settings_table(const Places& places, const Options& options, const Findings& found) {
  const Search& search = options.search;
  const auto finite = [](double value) {
    return std::isfinite(value) ? fmt::format("{}", value) : "";
  };
  Table table({"setting", "value"});
  const auto add = [&](std::string name, std::string value) {
    table.add_row({std::move(name), std::move(value)});
  };
  add("version", std::string(version()));
  add("model", places.model == CountModel::bernoulli ? "bernoulli" : "poisson");
  add("coordinates", places.on_plane ? "plane" : "degrees");
  add("plane_unit_km", finite(places.on_plane ? search.plane_unit_km.value_or(1) : missing));
  add("rates", search.rates == Rates::both ? "both" : search.rates == Rates::high ? "high" : "low");
  add("max_radius_km", finite(search.max_radius_km));
  add("max_share", finite(search.max_share));
  if (search.limits_reports()) {
    add("reported_max_radius_km", finite(search.reported_max_radius_km));
    add("reported_max_share", finite(search.reported_max_share));
  }
  add("min_cases_high", std::to_string(search.min_cases_high));
  add("min_cases_low", std::to_string(search.min_cases_low));
  add("replicates", std::to_string(search.replicates));
  add("seed", std::to_string(search.seed));
  add("alpha", finite(options.alpha));
  add("critical_llr", finite(critical_llr(found.null_llr, options.alpha)));
  return table;
}

}  // namespace

Results run_scan(const Places& places, const Options& asked) {
  Options options = asked;
  if (!options.search.plane_unit_km && places.on_plane) {
    options.search.plane_unit_km = places.plane_unit_km;
  }
  check_options(places, options);
  Results results{
      .kind = "scan",
      .title = "Clusters in " + std::filesystem::path(places.source).filename().string()};
  if (!options.boundary.empty()) results.files["boundary.geojson"] = read_geojson(options.boundary);

  const Findings found = find_clusters(places, options.search);
  results.warnings = scan_warnings(places, options, found);
  for (const std::string& line : places.columns) note_columns(results, line);
  std::map<std::string, Table>& tables = results.tables;
  tables["clusters"] = cluster_table(places, found.clusters);
  tables["members"] = member_table(places, found.clusters);
  tables["places"] = place_table(places, found.clusters, options.alpha);
  tables["summary"] = summary_table(places, found.clusters, options.alpha);
  tables["null_llr"] = null_table(found.null_llr);
  const Table& settings = tables["settings"] = settings_table(places, options, found);
  for (std::size_t row = 0; row < settings.rows(); ++row) {
    results.facts[settings.columns[0].text(row)] = settings.columns[1].text(row);
  }
  if (options.behaviour) {
    tables["behaviour"] = behaviour_table(places, found.clusters, options.alpha, *options.behaviour,
                                          results.warnings);
  }
  results.files["clusters.geojson"] = circles_geojson(places, found.clusters, tables["clusters"],
                                                      options.search.plane_unit_km.value_or(1));
  results.files["places.geojson"] = points_geojson(places, tables["places"]);
  return results;
}

void set_plane_unit(Search& search, double km) {
  search.max_radius_km *= km / search.plane_unit_km.value_or(1);
  search.reported_max_radius_km *= km / search.plane_unit_km.value_or(1);
  search.plane_unit_km = km;
}

double parse_length_km(const std::string& name, const std::string& text) {
  std::string amount = lower(trim(text));
  double per_km = 1;
  if (amount.ends_with("km")) {
    amount.resize(amount.size() - 2);
  } else if (amount.ends_with('m')) {
    amount.pop_back();
    per_km = 1000;
  }
  const std::optional<double> number = parse_number(amount);
  if (!number || *number <= 0) {
    throw InputError("{} is \"{}\", but should be a length above 0, such as 100km or 500m", name,
                     text);
  }
  return *number / per_km;
}

}  // namespace epitie::scan
