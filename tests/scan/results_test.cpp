#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "scan/scan.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::scan {
namespace {

/// A hot pair with one more place at the same point, a place with no cases, and the rest at 10%.
Places towns() {
  return {.all = {{"hot \"1\"", 30, -10, 100, 40},
                  {"hot 2", 30.1, -10, 99, 39},
                  {"hot 3", 30.1, -10, 1, 1},
                  {"cold", 33, -12, 200, 0},
                  {"plain", 35, -14, 1600, 160},
                  {"empty", 37, -14, 0, 0}}};
}

Options within_50km() { return {.search = {.max_radius_km = 50}}; }

TEST(ScanResults, TheSummarySplitsPeopleAndInfections) {
  const Results results = run_scan(towns(), within_50km());
  const Table& summary = results.tables.at("summary");
  using testing::ElementsAre;
  EXPECT_THAT(summary.column("area").texts, ElementsAre("high", "low", "elsewhere", "all"));
  EXPECT_THAT(summary.numbers("locations"), ElementsAre(3, 1, 2, 6));
  EXPECT_THAT(summary.numbers("prevalence"), ElementsAre(0.4, 0, 0.1, 0.12));
  EXPECT_THAT(summary.numbers("share_of_people"), ElementsAre(0.1, 0.1, 0.8, 1));
  EXPECT_THAT(summary.numbers("share_of_infections"), ElementsAre(1.0 / 3, 0, 2.0 / 3, 1));
  EXPECT_THAT(results.tables.at("places").column("area").texts,
              ElementsAre("high", "high", "high", "low", "elsewhere", "elsewhere"));
  EXPECT_DOUBLE_EQ(results.tables.at("clusters").numbers("relative_risk")[0], 4.5);
}

TEST(ScanResults, RelativeRiskIsAsPublishedForSenegal) {
  const Places places{.all = {{"in", 1, 1, 276, 12}, {"out", 9, 9, 10125 - 276, 76 - 12}}};
  EXPECT_NEAR(run_scan(places, {}).tables.at("clusters").numbers("relative_risk")[0], 6.69090,
              5e-6);
}

TEST(ScanResults, TheBehaviourRatioGivesTheClustersPrevalence) {
  Options options = within_50km();
  options.behaviour = risk_groups::default_parameters();
  const Table table = run_scan(towns(), options).tables.at("behaviour");
  ASSERT_EQ(table.rows(), 2U);
  const auto prevalence_at = [&](double scale) {
    risk_groups::Parameters parameters = risk_groups::default_parameters();
    parameters.partner_rate_scale = scale;
    return endemic(risk_groups::System(parameters)).state.prevalence();
  };
  const double scale = table.numbers("partner_rate_scale")[0];
  EXPECT_NEAR(prevalence_at(scale), 0.4, 1e-9);
  EXPECT_NEAR(prevalence_at(scale / table.numbers("behaviour_ratio")[0]), 0.12, 1e-9);
  EXPECT_NEAR(table.numbers("r0")[1], 1, 1e-9);
  EXPECT_THAT(table.column("bound").texts, testing::ElementsAre("", "at most"));
}

TEST(ScanResults, NoPositivesGiveNoClustersAndAWarning) {
  Places places = towns();
  for (Place& place : places.all) place.cases = 0;
  const Results results = run_scan(places, {.behaviour = risk_groups::default_parameters()});
  EXPECT_EQ(results.tables.at("clusters").rows(), 0U);
  EXPECT_THAT(join(results.warnings), test::mentions("nobody is positive"));
  EXPECT_TRUE(nlohmann::json::parse(results.files.at("clusters.geojson"))["features"].empty());
}

TEST(ScanResults, PolygonsAreClosedAnticlockwiseAndHoldTheirMembers) {
  const Results results = run_scan(towns(), within_50km());
  const auto features = nlohmann::json::parse(results.files.at("clusters.geojson"))["features"];
  EXPECT_EQ(features[0]["properties"]["centre"], "hot \"1\"");
  const Table& members = results.tables.at("members");
  for (std::size_t row = 0; row < members.rows(); ++row) {
    const auto cluster = static_cast<std::size_t>(members.numbers("cluster")[row]) - 1;
    const std::vector<std::array<double, 2>> ring = features[cluster]["geometry"]["coordinates"][0];
    EXPECT_EQ(ring.front(), ring.back());
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const auto [x, y] = ring[i - 1];
      const double to_the_left = (ring[i][0] - x) * (members.numbers("lat")[row] - y) -
                                 (ring[i][1] - y) * (members.numbers("lon")[row] - x);
      ASSERT_GT(to_the_left, 0);
    }
  }
}

TEST(ScanResults, APlanesUnitScalesTheLimitAndTheRadius) {
  const Places places{
      .all = {{"a", 0, 0, 50, 30}, {"b", 3000, 4000, 50, 30}, {"c", 9e4, 0, 500, 5}},
      .on_plane = true};
  const auto radius = [&](const std::string& limit) {
    const Search search{.max_radius_km = parse_length_km("", limit),
                        .plane_unit_km = parse_length_km("", "1 m")};
    return run_scan(places, {.search = search}).tables.at("clusters").numbers("radius_km")[0];
  };
  EXPECT_EQ(radius("5km"), 5);
  EXPECT_EQ(radius("4999m"), 0);
  EXPECT_THAT(test::refusal([] { parse_length_km("--max-radius", "9 miles"); }),
              test::mentions("--max-radius", "9 miles"));
}

TEST(ScanResults, ABoundaryIsPassedOnOnlyIfItIsGeojson) {
  const test::Scratch scratch;
  const std::string polygon = R"({"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1],[0,0]]]})";
  EXPECT_EQ(run_scan(towns(), {.boundary = scratch.write("a.json", polygon)})
                .files.at("boundary.geojson"),
            polygon);
  EXPECT_THAT(
      test::refusal([&] { run_scan(towns(), {.boundary = scratch.write("b.json", "[1]")}); }),
      test::mentions("b.json", "not GeoJSON"));
}

}  // namespace
}  // namespace epitie::scan
