#include "core/text.hpp"
#include "scan/satscan/satscan.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::scan {
namespace {

class SatscanFiles : public testing::Test {
 protected:
  SatscanFiles() {
    scratch.write("a.cas", "a 1\r\na\t2\r\n\r\n");
    scratch.write("a.ctl", "a 4\nb 5\n");
    scratch.write("a.pop", "a 2000 10.5\nb 2000 20\n");
    scratch.write("a.geo",
                  "\xEF\xBB\xBF"
                  "a 1 2\nb 3 4\n");
  }

  SatscanAnalysis read(const std::string& lines) const {
    return read_satscan(scratch.write("a.prm",
                                      "[Input]\n;case "
                                      "data\nCaseFile=C:\\data\\a.cas\nControlFile=a."
                                      "ctl\nPopulationFile=a.pop\nCoordinatesFile=a.geo\n" +
                                          lines));
  }
  std::string refused(const std::string& lines) const {
    return test::refusal([&] { read(lines); });
  }

  test::Scratch scratch;
};

TEST_F(SatscanFiles, SettingsAndCountsAreRead) {
  const auto [places, search] = read(
      "ModelType=1\nScanAreas=2\nMaxSpatialSizeInPopulationAtRisk=25\nUseDistanceFromCenterOption="
      "y\n"
      "MaxSpatialSizeInDistanceFromCenter=80\nMonteCarloReps=99\nMinimumCasesInLowRateClusters="
      "3\n");
  EXPECT_EQ(search.rates, Rates::low);
  EXPECT_EQ(search.max_share, 0.25);
  EXPECT_EQ(search.max_radius_km, 80);
  EXPECT_EQ(search.replicates, 99U);
  EXPECT_EQ(search.min_cases_low, 3);
  ASSERT_EQ(places.all.size(), 2U);
  EXPECT_EQ(places.all[0].y, 1);
  EXPECT_EQ(places.all[0].cases, 3);
  EXPECT_EQ(places.all[0].people, 7);
  EXPECT_THAT(join(places.warnings), test::mentions("CaseFile is not at C:/data/a.cas"));
  EXPECT_EQ(read("ModelType=0\n").places.all[0].people, 10.5);
}

TEST_F(SatscanFiles, EveryUnsupportedOptionIsRefusedByName) {
  EXPECT_THAT(refused("SpatialWindowShapeType=1\nAnalysisType=3\nIterativeScan=Y\nCaseFile2=b."
                      "cas\nModelType=5\n"),
              test::mentions("line 7: SpatialWindowShapeType=1 asks for elliptic", "AnalysisType=3",
                             "IterativeScan=Y", "CaseFile2", "ModelType=5"));
  EXPECT_THAT(refused("ScanAreas=4\n"), test::mentions("line 7", "ScanAreas=4", "1 to 3"));
  EXPECT_THAT(refused("CaseFile=b.cas\n"), test::mentions("CaseFile", "another value"));
}

TEST_F(SatscanFiles, DataThatWouldBeMisreadIsRefused) {
  scratch.write("a.pop", "a 2000 10\nb 2000 20\na 2010 12\n");
  EXPECT_THAT(refused(""), test::mentions("a.pop, line 3", "2000", "2010"));
  scratch.write("a.cas", "a 1 female\n");
  EXPECT_THAT(refused("ModelType=0\n"), test::mentions("a.cas, line 1", "covariates"));
  scratch.write("a.cas", "a 1 200\nb 3\n");
  EXPECT_THAT(refused("ModelType=1\n"), test::mentions("a.cas, line 1", "a field too many"));
  scratch.write("a.cas", "a 1.5\n");
  EXPECT_THAT(refused("ModelType=1\n"), test::mentions("a.cas, line 1", "1.5"));
  scratch.write("a.cas", "a 1\nz 1\n");
  EXPECT_THAT(refused("ModelType=1\n"), test::mentions("a.cas, line 2", "\"z\"", "a.geo"));
  EXPECT_THAT(join(read("ModelType=1\nGeographicalCoordinatesCheckType=1\n").places.warnings),
              test::mentions("left out 1"));
}

}  // namespace
}  // namespace epitie::scan
