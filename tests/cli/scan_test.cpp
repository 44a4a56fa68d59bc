#include <array>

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
  SKIP_WITHOUT_SHARED_DATA();
  const test::Finished run =
      test::run_program({"scan", test::shared_data("scan/satscan/fdhs_both_100km.prm"), "--rates",
                         "low", "--replicates", "99"});
  EXPECT_THAT(run.out, test::mentions("401 places", "99 replicates", "1  low   303"));
}

}  // namespace
}  // namespace epitie::cli
