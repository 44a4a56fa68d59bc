#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/text.hpp"
#include "scan/input/input.hpp"
#include "scan/satscan/satscan.hpp"
#include "scan/scan.hpp"
#include "support/places.hpp"

namespace epitie::scan {
namespace {

Places shared_places(const std::string& name) {
  return places_from(read_place_table(test::shared_data("scan/" + name), {}, {}));
}

void expect_members(const Table& members, std::size_t row, const std::string& expected) {
  std::multiset<std::string> found;
  for (std::size_t i = 0; i < members.rows(); ++i) {
    if (members.numbers("cluster")[i] == static_cast<double>(row + 1))
      found.insert(members.column("id").text(i));
  }
  const std::vector<std::string> ids = split(expected, ' ');
  EXPECT_EQ(found, std::multiset<std::string>(ids.begin(), ids.end()));
}

void expect_null_mean(const std::vector<double>& maxima, const std::string& name) {
  const Table nulls = read_table(test::shared_data("scan/expected_null_max_llr.csv"));
  const std::vector<std::string>& cases = nulls.column("case").texts;
  const std::size_t row = std::ranges::find(cases, name) - cases.begin();
  const auto count = static_cast<double>(maxima.size());
  EXPECT_NEAR(std::accumulate(maxima.begin(), maxima.end(), 0.0) / count,
              nulls.numbers("mean").at(row),
              4 * nulls.numbers("sd")[row] * std::sqrt(1 / count + 1e-5));
}

void expect_answers(const Places& places, const Search& search, const std::string& name) {
  const Table expected = read_table(test::shared_data("scan/expected_" + name + ".csv"));
  const Results results = run_scan(places, {.search = search});
  const Table& found = results.tables.at("clusters");
  const auto replicates = static_cast<double>(search.replicates);
  ASSERT_GE(found.rows(), expected.rows());
  for (std::size_t row = 0; row < expected.rows(); ++row) {
    SCOPED_TRACE(fmt::format("{}, cluster {}", name, row + 1));
    EXPECT_EQ(found.column("kind").text(row), expected.column("kind").text(row));
    EXPECT_EQ(found.column("centre").text(row), expected.column("centre_id").text(row));
    expect_members(results.tables.at("members"), row, expected.column("members").text(row));
    const auto near = [&](const char* ours, const char* theirs, double tolerance) {
      EXPECT_NEAR(found.numbers(ours)[row], expected.numbers(theirs)[row], tolerance) << ours;
    };
    near("locations", "locations", 0);
    near("tested", "n", 0);
    near("positive", "cases", 0);
    near("radius_km", "radius", 0.0051);
    near("expected", "expected", 0.0051);
    near("relative_risk", "rr", 0.0051);
    near("llr", "llr", 1e-6);
    const double p = expected.numbers("p_long_run")[row];
    near("p", "p_long_run", 4 * std::sqrt(p * (1 - p) * (1 / replicates + 1e-5)) + 2 / replicates);
  }
  expect_null_mean(results.tables.at("null_llr").numbers("llr"), name);
}

TEST(SlowSatscanAnswers, TablesGiveTheSameClusters) {
  SKIP_WITHOUT_SHARED_DATA("scan");
  constexpr std::size_t many = 19999;
  expect_answers(shared_places("fdhs.csv"), {.max_radius_km = 100, .replicates = many},
                 "fdhs_both_100km");
  expect_answers(shared_places("fdhs.csv"),
                 {.rates = Rates::high, .max_radius_km = 100, .replicates = many},
                 "fdhs_high_100km");
  expect_answers(shared_places("nhumberside.csv"), {.rates = Rates::high, .replicates = many},
                 "nhumberside_high");
  expect_answers(shared_places("nm_brain.csv"), {.replicates = many}, "nm_brain_poisson_both");
}

TEST(SatscanAnswers, ParameterFilesGiveTheSameClusters) {
  SKIP_WITHOUT_SHARED_DATA("scan");
  for (const std::string name : {"fdhs_both_100km", "nhumberside_high", "nm_brain_poisson_both"}) {
    const SatscanAnalysis read = read_satscan(test::shared_data("scan/satscan/" + name + ".prm"));
    expect_answers(read.places, read.search, name);
  }
}

}  // namespace
}  // namespace epitie::scan
