#include "scan/satscan/satscan.hpp"

#include <array>
#include <map>
#include <sstream>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "scan/input/input.hpp"
#include "scan/input/rows.hpp"
#include "scan/satscan/parameter_file.hpp"

namespace epitie::scan {
namespace {

/// A data file: no header, and fields apart by spaces or tabs.
Table read_fields(const std::string& path, const std::vector<std::string>& names,
                  std::string_view unsupported, const ReadOptions& options) {
  Table table(names);
  table.source = path;
  std::size_t line = 0;
  for (const std::string& text : read_lines(path, options)) {
    ++line;
    std::istringstream words(text);
    std::vector<Cell> cells;
    for (std::string word; words >> word;) cells.emplace_back(word);
    if (cells.empty()) continue;
    if (cells.size() != names.size()) {
      throw InputError("{}, line {}: \"{:.60}\" should have just the fields {}{}", path, line, text,
                       join(names), cells.size() > names.size() ? unsupported : "");
    }
    table.add_row(std::move(cells));
    table.lines.push_back(line);
  }
  return table;
}

/// The counts of the places in a coordinates file, gathered from the other files.
class Ledger {
 public:
  Ledger(const Table& coordinates, bool skip_unknown)
      : coordinates_(coordinates), skip_unknown_(skip_unknown) {
    for (const std::string& id : coordinates.column("id").texts) tallies_[id];
  }

  /// The last column of `file` adds to `part` of each place.
  void add(const Table& file, double Tally::*part, bool whole, std::vector<std::string>& warnings) {
    const Column none{.numbers = std::vector<double>(file.rows())};
    const CountColumns columns{.positive = &none,
                               .people = &file.columns.back(),
                               .model = whole ? CountModel::bernoulli : CountModel::poisson};
    std::size_t skipped = 0;
    for (std::size_t row = 0; row < file.rows(); ++row) {
      const std::string& id = file.columns.front().texts[row];
      const double amount = read_tally(file, columns, row).value_or(Tally{}).people;
      if (const auto place = tallies_.find(id); place != tallies_.end()) {
        place->second.*part += amount;
      } else if (skip_unknown_) {
        ++skipped;
      } else {
        throw InputError("{}: place \"{}\" is not in {}", file.where(row), id, coordinates_.source);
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
  return search;
}

}  // namespace

SatscanAnalysis read_satscan(const std::string& path, const ReadOptions& options) {
  ParameterFile file(path, options);
  screen_options(file);
  const Search search = read_search(file);
  const bool on_plane = file.whole("CoordinatesType", 1, {0, 1}) == 0;
  for (const char* key : {"CaseFile", "ControlFile", "PopulationFile", "CoordinatesFile"})
    file.text(key);
  file.finish();

  std::vector<std::string> warnings;
  if (file.whole("PValueReportType", 1, {0, 1}) == 0) {
    warnings.push_back(
        path +
        ": PValueReportType=0 gets standard Monte Carlo p-values, never sequential or Gumbel ones");
  }
  constexpr std::string_view no_covariates = "; times and covariates are not supported";
  const auto read = [&](std::string_view key, const std::vector<std::string>& names,
                        std::string_view unsupported) {
    return read_fields(file.file(key, warnings), names, unsupported, options);
  };
  const Table coordinates =
      read("CoordinatesFile", {"id", on_plane ? "x" : "lat", on_plane ? "y" : "lon"},
           "; more dimensions are not supported");
  Ledger ledger(coordinates, file.whole("GeographicalCoordinatesCheckType", 0, {0, 1}) == 1);
  ledger.add(read("CaseFile", {"id", "cases"}, no_covariates), &Tally::cases, true, warnings);
  const bool bernoulli = file.whole("ModelType", 0, {0, 1}) == 1;
  const Table people = bernoulli ? read("ControlFile", {"id", "controls"}, no_covariates)
                                 : read("PopulationFile", {"id", "time", "population"},
                                        "; covariates are not supported");
  if (!bernoulli) refuse_several_censuses(people);
  ledger.add(people, &Tally::people, bernoulli, warnings);

  Places places = places_from(ledger.joined(people.columns.back().name));
  places.source = path;
  places.warnings.insert(places.warnings.begin(), warnings.begin(), warnings.end());
  return {std::move(places), search};
}

}  // namespace epitie::scan
