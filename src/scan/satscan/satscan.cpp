#include "scan/satscan/satscan.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"
#include "scan/input/input.hpp"
#include "scan/input/rows.hpp"
#include "scan/satscan/data_file.hpp"
#include "scan/satscan/study_period.hpp"
#include "scan/scan.hpp"

namespace epitie::scan {
namespace {

/// The counts of the places in a coordinates file, gathered from the other files.
class Ledger {
 public:
  Ledger(const Table& coordinates, bool skip_unknown)
      : coordinates_(coordinates), skip_unknown_(skip_unknown) {
    for (const std::string& id : coordinates.column("id").texts) {
      if (!tallies_.try_emplace(id).second) continue;
      const auto [entry, is_new] = by_caseless_id_.try_emplace(caseless(id), id);
      if (!is_new) entry->second.clear();
    }
  }

  /// The last column of `file` adds to `part` of each place.
  void add(const Table& file, double Tally::*part, bool whole, std::vector<std::string>& warnings) {
    const Column none{.numbers = std::vector<double>(file.rows())};
    const CountColumns columns{.positive = &none,
                               .people = &file.columns.back(),
                               .model = whole ? CountModel::bernoulli : CountModel::poisson};
    std::size_t skipped = 0;
    bool respelt = false;
    for (std::size_t row = 0; row < file.rows(); ++row) {
      const std::string& id = file.columns.front().texts[row];
      const double amount = read_tally(file, columns, row).value_or(Tally{}).people;
      if (const auto place = tallies_.find(id); place != tallies_.end()) {
        place->second.*part += amount;
      } else if (skip_unknown_) {
        ++skipped;
      } else if (const std::string& alike = by_caseless_id_[caseless(id)]; !alike.empty()) {
        tallies_[alike].*part += amount;
        if (std::exchange(respelt, true)) continue;
        warnings.push_back(
            fmt::format("{}: \"{}\" is taken for \"{}\" of {}, as is any id that differs only in "
                        "case or in the form of an accent",
                        file.where(row), shortened(id), shortened(alike), coordinates_.source));
      } else {
        throw InputError("{}: place \"{}\" is not in {}", file.where(row), shortened(id),
                         coordinates_.source);
      }
    }
    if (skipped == 0) return;
    warnings.push_back(fmt::format("{}: left out {} lines whose place is not in {}", file.source,
                                   skipped, coordinates_.source));
  }

  /// The coordinates with the counts, and without repeated ids' counts being doubled.
  Table joined(const std::string& people_name) {
    Table table = coordinates_;
    Column people{.name = people_name};
    Column cases{.name = "cases"};
    for (const std::string& id : coordinates_.column("id").texts) {
      const Tally tally = std::exchange(tallies_[id], {});
      people.push(tally.people);
      cases.push(tally.cases);
    }
    table.columns.insert(table.columns.end(), {people, cases});
    return table;
  }

 private:
  const Table& coordinates_;
  bool skip_unknown_;
  std::map<std::string, Tally> tallies_;
  std::map<std::string, std::string> by_caseless_id_;  ///< empty where several ids are alike
};

void refuse_several_censuses(const Table& population) {
  std::map<std::string, std::string> census;
  for (std::size_t row = 0; row < population.rows(); ++row) {
    const std::string id = population.column("id").text(row);
    const std::string time = population.column("time").text(row);
    if (census.try_emplace(id, time).first->second == time) continue;
    throw InputError(
        "{}: place \"{}\" has populations for both {} and {}; interpolation over time "
        "is not supported, so give one population for each place",
        population.where(row), id, census[id], time);
  }
}

Search read_search(ParameterFile& file) {
  constexpr std::array rates{Rates::high, Rates::low, Rates::both};
  Search search;
  search.rates = rates.at(file.whole("ScanAreas", 1, {1, 3}) - 1);
  search.max_share = file.number("MaxSpatialSizeInPopulationAtRisk", 50, {0, 100, true}) / 100;
  const bool limited = file.flag("UseDistanceFromCenterOption");
  const double radius =
      file.number("MaxSpatialSizeInDistanceFromCenter", 1, limited ? positive : Range{});
  if (limited) search.max_radius_km = radius;
  search.min_cases_high = file.whole("MinimumCasesInHighRateClusters", 2, {0, 1e9});
  search.min_cases_low = file.whole("MinimumCasesInLowRateClusters", 0, {0, 1e9});
  search.replicates = file.whole("MonteCarloReps", 999, {0, 1e7});
  search.seed = file.whole("RandomSeed", 1, {0, 1e15});
  search.threads = file.whole("NumberParallelProcesses", 0, {0, 1e4});
  if (file.flag("UseReportOnlySmallerClusters")) {
    search.reported_max_share =
        file.number("MaxSpatialSizeInPopulationAtRisk_Reported", 50, {0, 100, true}) / 100;
    if (file.flag("UseDistanceFromCenterOption_Reported")) {
      search.reported_max_radius_km =
          file.number("MaxSpatialSizeInDistanceFromCenter_Reported", 1, positive);
    }
  }
  return search;
}

/// Refuses the first line that has a field after those that are read.
void refuse_further(const DataFile& data, std::size_t further, std::string_view reason) {
  const Column& column = data.further.at(further);
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (column.is_missing(row)) continue;
    throw InputError("{}: \"{}\" is a field too many after {}; {}", data.table.where(row),
                     shortened(column.text(row)), join(data.table.names()), reason);
  }
}

constexpr std::string_view no_covariates =
    "covariates are not supported. To adjust for them, scan a table with expected counts";

/// A case or control file, within the study period.
Table read_counts(ParameterFile& file, std::string_view key, const std::string& name,
                  bool bernoulli, const ReadOptions& options) {
  const bool dated = file.whole("PrecisionCaseTimes", 0, {0, 4}) != 0;
  DataFile data = read_data_file(file, key, {{"id", name}, dated}, options);
  const Column& covariate = data.further.at(dated ? 1 : 0);
  if (!bernoulli) {
    refuse_further(data, dated ? 1 : 0,
                   dated
                       ? std::string(no_covariates)
                       : fmt::format("if it is a date, set PrecisionCaseTimes; {}", no_covariates));
  } else if (std::ranges::count(covariate.texts, "") > 0) {
    refuse_further(data, dated ? 1 : 0, "other lines have none, so it is no covariate");
  } else if (covariate.size() > 0) {
    options.warnings->push_back(fmt::format(
        "{}: the Bernoulli model does not adjust for covariates, so the fields from \"{}\" on are "
        "unused",
        data.table.where(0), shortened(covariate.text(0))));
  }
  if (dated) keep_study_period(data.table, data.further.front(), file, *options.warnings);
  return std::move(data.table);
}

Table read_population(ParameterFile& file, const ReadOptions& options) {
  DataFile data = read_data_file(file, "PopulationFile", {{"id", "time", "population"}}, options);
  refuse_further(data, 0, no_covariates);
  refuse_several_censuses(data.table);
  return std::move(data.table);
}

Places read_places(ParameterFile& file, bool on_plane, const ReadOptions& options) {
  std::vector<std::string>& warnings = *options.warnings;
  const DataFile coordinates = read_data_file(
      file, "CoordinatesFile", {{"id", on_plane ? "x" : "lat", on_plane ? "y" : "lon"}}, options);
  refuse_further(coordinates, 0, "more dimensions are not supported");
  Ledger ledger(coordinates.table, file.whole("GeographicalCoordinatesCheckType", 0, {0, 1}) == 1);
  const bool bernoulli = file.whole("ModelType", 0, {0, 1}) == 1;
  ledger.add(read_counts(file, "CaseFile", "cases", bernoulli, options), &Tally::cases, true,
             warnings);
  const Table people = bernoulli ? read_counts(file, "ControlFile", "controls", true, options)
                                 : read_population(file, options);
  ledger.add(people, &Tally::people, bernoulli, warnings);
  Places places = places_from(ledger.joined(people.columns.back().name));
  places.plane_unit_km = coordinates.plane_unit_km;
  return places;
}

}  // namespace

SatscanAnalysis read_satscan(const std::string& path, const ReadOptions& options) {
  ParameterFile file(path, options);
  screen_options(file);
  Search search = read_search(file);
  const bool on_plane = file.whole("CoordinatesType", 1, {0, 1}) == 0;
  file.text("PrecisionCaseTimes");
  for (const char* key : {"CaseFile", "ControlFile", "PopulationFile", "CoordinatesFile"}) {
    accept_data_keys(file, key);
  }
  file.finish();

  std::vector<std::string> warnings;
  ReadOptions reading = options;
  reading.warnings = &warnings;
  Places places = explain_refusal(warnings, [&] { return read_places(file, on_plane, reading); });
  if (places.plane_unit_km) set_plane_unit(search, *places.plane_unit_km);
  places.source = path;
  warnings.insert(warnings.begin(), file.warnings().begin(), file.warnings().end());
  places.warnings.insert(places.warnings.begin(), warnings.begin(), warnings.end());
  return {std::move(places), search};
}

}  // namespace epitie::scan
