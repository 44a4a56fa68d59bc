#include <array>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::cli {
namespace {

constexpr const char* simulated_places = "builtin:data/simulated-places.csv";

TEST(ScanCommand, TheTutorialShowsWhatItPrintsAndWrites) {
  const test::Scratch scratch;
  const test::Finished run = test::run_program({"scan", simulated_places, "--max-radius", "100km",
                                                "--behaviour", "--out", scratch.path("out")});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, test::mentions("behaviour_ratio"));
  EXPECT_THAT(test::slurp(test::source_file("docs/tutorials/finding-clusters.md")),
              test::mentions(run.out));
  EXPECT_THAT(test::slurp(scratch.path("out/clusters.csv")),
              testing::StartsWith("cluster,kind,centre,lat,lon,radius_km,locations,tested,positive,"
                                  "expected,relative_risk,llr,p\n1,high,"));
  for (const std::string name :
       {"members.csv", "summary.csv", "clusters.geojson", "places.geojson"}) {
    EXPECT_TRUE(std::filesystem::exists(scratch.path("out/" + name))) << name;
  }
}

TEST(ScanCommand, BadOptionsAreNamedAndNothingIsWritten) {
  const test::Scratch scratch;
  const std::vector<std::array<std::string, 2>> options{
      {"--rates", "up"},         {"--max-radius", "0km"}, {"--max-share", "50"},
      {"--replicates", "9.5"},   {"--model", "normal"},   {"--plane-unit", "1m"},
      {"--set", "group_shape=1"}};
  for (const auto& [flag, value] : options) {
    const test::Finished run =
        test::run_program({"scan", simulated_places, flag, value, "--out", scratch.path("out")});
    EXPECT_EQ(run.status, 2) << flag;
    EXPECT_THAT(run.err, test::mentions(flag));
    EXPECT_FALSE(std::filesystem::exists(scratch.path("out")));
  }
}

TEST(ScanCommand, FlagsOverrideAParameterFile) {
  SKIP_WITHOUT_SHARED_DATA("scan");
  const test::Finished run =
      test::run_program({"scan", test::shared_data("scan/satscan/fdhs_both_100km.prm"), "--rates",
                         "low", "--replicates", "99"});
  EXPECT_THAT(run.out, test::mentions("401 places", "99 replicates", "1  low   303"));
}

TEST(ScanCommand, AParameterFilesRadiusIsInTheUnitOfItsPlane) {
  const test::Scratch scratch;
  scratch.write("a.geo", "a 0 0\nb 400 0\nc 1000 0\nd 9000 0\n");
  scratch.write("a.cas", "a 5\nb 5\nc 5\n");
  scratch.write("a.ctl", "d 50\n");
  const std::string file = scratch.write(
      "a.prm",
      "CaseFile=a.cas\nControlFile=a.ctl\nCoordinatesFile=a.geo\nCoordinatesType=0\nModelType=1\n"
      "UseDistanceFromCenterOption=y\nMaxSpatialSizeInDistanceFromCenter=500\n");
  const auto top_cluster = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"scan", file, "--out", scratch.path("out"), "--overwrite"});
    EXPECT_EQ(test::run_program(words).status, 0);
    const Table clusters = read_table(scratch.path("out/clusters.csv"));
    return std::pair(clusters.numbers("locations").at(0), clusters.numbers("radius_km").at(0));
  };
  EXPECT_EQ(top_cluster({}), std::pair(2.0, 400.0));
  EXPECT_EQ(top_cluster({"--plane-unit", "1m"}), std::pair(2.0, 0.4));
  EXPECT_EQ(top_cluster({"--plane-unit", "1m", "--max-radius", "2km"}).first, 3);
}

}  // namespace
}  // namespace epitie::cli
