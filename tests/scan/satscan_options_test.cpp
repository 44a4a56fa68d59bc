#include <filesystem>

#include "core/text.hpp"
#include "scan/satscan/satscan.hpp"
#include "scan/written_map.hpp"
#include "support/errors.hpp"

namespace epitie::scan {
namespace {

class SatscanOptions : public testing::Test {
 protected:
  SatscanOptions() {
    scratch.write("a.cas", "A 2\nB 9\nC 1\n");
    scratch.write("a.ctl", "A 18\nB 11\nC 19\n");
    scratch.write("a.geo", "A -13 33\nB -14 33\nC -14 34\n");
  }

  SatscanAnalysis read(const std::string& lines) const {
    return read_satscan(scratch.write("a.prm", files + "ModelType=1\n" + lines));
  }
  std::string counts(const std::string& lines) const {
    std::vector<std::string> parts;
    for (const Place& place : read(lines).places.all) {
      parts.push_back(
          fmt::format("{}@{},{}:{}/{}", place.id, place.y, place.x, place.cases, place.people));
    }
    return join(parts, " ");
  }
  /// Of a file whose counts must be the plain ones.
  std::vector<std::string> warnings(const std::string& lines) const {
    EXPECT_EQ(counts(lines), "A@-13,33:2/20 B@-14,33:9/20 C@-14,34:1/20");
    return read(lines).places.warnings;
  }
  std::string refused(const std::string& lines) const {
    return test::refusal([&] { read(lines); });
  }
  void use_for_all(const std::string& name, int type) {
    files.clear();
    for (const char* key : {"CaseFile", "ControlFile", "CoordinatesFile"}) {
      files += fmt::format("{0}={1}\n{0}-SourceType={2}\n", key, name, type);
    }
  }

  test::Scratch scratch;
  std::string files = "CaseFile=a.cas\nControlFile=a.ctl\nCoordinatesFile=a.geo\n";
};

TEST_F(SatscanOptions, OutputsThatAreNotWrittenGetOneWarning) {
  EXPECT_THAT(warnings("OutputShapefiles=y\nOutputGoogleMaps=y\nLaunchCartesianGraph=y\n"),
              testing::ElementsAre(test::mentions("OutputShapefiles=y", "OutputGoogleMaps=y")));
  EXPECT_THAT(warnings("TimeTrendAdjustmentType=3\nPerformStandardDrilldown=y\n"),
              testing::SizeIs(2));
}

TEST_F(SatscanOptions, OptionsThatAreOffOrCannotActPassInSilence) {
  EXPECT_THAT(
      warnings("LineListCaseFile=n\nLineListHeaderCaseFile=n\nEventGroupKML=n\n"
               "ClusterSignificanceByRecurrence=n\nClusterSignificanceRecurrenceCutoff=100\n"
               "ClusterSignificanceRecurrenceCutoffType=4\nClusterSignificanceByPvalue=n\n"
               "ClusterSignificancePvalueCutoff=0.05\nEmailResultsSummary=n\n"
               "PrecisionCaseTimes=1\nRiskLimitLowClusters=y\nRiskThresholdLowClusters=0.5\n"
               "GridFile-SourceType=1\nDataSet1-Name=Data Set #1\nPolygon1=X >= 0\n"
               "# a remark\nMonteCarloReps = \"99\" ; a few\n"),
      testing::IsEmpty());
}

TEST_F(SatscanOptions, GiniClustersGiveWayToRankedOnes) {
  EXPECT_THAT(warnings("ReportGiniClusters=y\nReportHierarchicalClusters=n\n"
                       "CriteriaForReportingSecondaryClusters=1\n"),
              testing::ElementsAre(test::mentions("ReportGiniClusters=y", "by rank")));
}

TEST_F(SatscanOptions, WhatWouldChangeTheAnswerIsRefusedByName) {
  for (const std::string lines :
       {"CriteriaForReportingSecondaryClusters=1", "UseGridFile=y", "PValueReportType=3",
        "RiskLimitHighClusters=y\nRiskThresholdHighClusters=2", "CaseFile2=b.cas", "NewWindow=y",
        "PowerEvaluationsMethod=1\nPerformPowerEvaluation=y", "CoordinateType=0",
        "CaseFile-SourceFieldMap=1,age", "CaseFile-SourceFieldMap=1,shapeX",
        "CaseFile-SourceType=3", "CaseFile-SourceSkipp=2"}) {
    EXPECT_THAT(refused(lines), test::mentions(split(lines, '\n').front()));
  }
}

TEST_F(SatscanOptions, AnUnknownOptionThatIsOffOnlyWarns) {
  EXPECT_THAT(warnings("Hexagons=n\nHexagonsWidth=4\nWaveletKind=0\n"),
              testing::ElementsAre(test::mentions("Hexagons=n", "HexagonsWidth", "WaveletKind")));
}

TEST_F(SatscanOptions, ALimitOnReportedClustersLeavesTheTestAsItIs) {
  scratch.write("a.cas", "A 12\nB 11\nC 1\n");
  scratch.write("a.ctl", "A 8\nB 9\nC 99\n");
  const auto scan = [&](const std::string& lines) {
    const SatscanAnalysis analysis = read("MonteCarloReps=99\nNumberParallelProcesses=1\n" + lines);
    return find_clusters(analysis.places, analysis.search);
  };
  const Findings all = scan("");
  const Findings small =
      scan("UseReportOnlySmallerClusters=y\nMaxSpatialSizeInPopulationAtRisk_Reported=20\n");
  EXPECT_EQ(all.clusters.at(0).people, 40);
  EXPECT_EQ(small.clusters.at(0).people, 20);
  EXPECT_EQ(small.clusters.at(1).cases, 11);
  EXPECT_EQ(small.null_llr, all.null_llr);
  EXPECT_NE(scan("MaxSpatialSizeInPopulationAtRisk=20\n").null_llr, all.null_llr);
}

TEST_F(SatscanOptions, TheWizardMayDescribeThePlainFormat) {
  EXPECT_THAT(warnings("CaseFile-SourceType=0\nCaseFile-SourceFieldMap=1,2\n"
                       "CaseFile-SourceDelimiter=\" \"\nCaseFile-SourceGrouper=\"\n"
                       "CaseFile-SourceSkip=0\nCaseFile-SourceFirstRowHeader=n\n"),
              testing::IsEmpty());
}

TEST_F(SatscanOptions, TheWizardPicksColumnsOfACsvFile) {
  scratch.write("b.csv",
                "Cases\r\n2020\r\nnote;n;site\r\n'x;''y';2;A\r\n;9;'B'\r\n;;\r\nz;1;C\r\n");
  files =
      "CaseFile=b.csv\nControlFile=a.ctl\nCoordinatesFile=a.geo\nCaseFile-SourceSkip=2\n"
      "CaseFile-SourceDelimiter=;\nCaseFile-SourceGrouper='\nCaseFile-SourceFirstRowHeader=y\n";
  EXPECT_THAT(warnings("CaseFile-SourceFieldMap=3,2,,"), testing::IsEmpty());
  EXPECT_THAT(counts("CaseFile-SourceFieldMap=3,oneCount"), test::mentions("B@-14,33:1/12"));
  EXPECT_THAT(refused("CaseFile-SourceFieldMap=3,7"), test::mentions("b.csv, line 4", "Map=3,7"));
}

TEST_F(SatscanOptions, TheWizardReadsDbaseAndShapeFiles) {
  test::write_map(scratch, {{"A", {33}, {-13}, 18, 2}, {"B", {34}, {-14}, 11, 9}});
  const std::string maps = "CaseFile-SourceFieldMap=1,3\nControlFile-SourceFieldMap=1,2\n";
  use_for_all("map.dbf", 1);
  EXPECT_EQ(counts(maps + "CoordinatesFile-SourceFieldMap=1,2,3"), "A@18,2:2/20 B@11,9:9/20");
  EXPECT_THAT(refused(maps + "CoordinatesFile-SourceFieldMap=1,2,4"), test::mentions("3 fields"));
  use_for_all("map.shp", 2);
  const std::string points = maps + "CoordinatesFile-SourceFieldMap=1,shapeX,shapeY\n";
  EXPECT_EQ(counts(points), "A@-13,33:2/20 B@-14,34:9/20");
  // A triangle's centroid is the mean of its corners, however many points lie on its sides.
  test::write_map(scratch, {{"A", {0, 0, 0, 9, 0}, {0, 1, 6, 0, 0}}});
  EXPECT_EQ(counts(points), "A@2,3:1/21");
  scratch.write("map.prj", test::projected("Albers"));
  EXPECT_THAT(refused(points), test::mentions("CoordinatesType=0"));
  EXPECT_EQ(read(points + "CoordinatesType=0\nUseDistanceFromCenterOption=y\n"
                          "MaxSpatialSizeInDistanceFromCenter=500")
                .search.max_radius_km,
            0.5);
}

TEST_F(SatscanOptions, FilesNamedOnAnotherMachineAreFoundBesideTheParameterFile) {
  std::filesystem::create_directory(scratch.path("data"));
  std::filesystem::rename(scratch.path("a.cas"), scratch.path("data/a.cas"));
  scratch.write("a.cas", "A 0\n");
  files =
      "CaseFile=C:\\Users\\A B\\Data\\A.CAS\nControlFile=\"\\\\server\\x\\a.ctl\"\n"
      "CoordinatesFile=.\\a.geo\n";
  EXPECT_THAT(warnings(""), testing::ElementsAre(test::mentions("data/a.cas is used"),
                                                 test::mentions("ControlFile")));
}

TEST_F(SatscanOptions, DatedCasesCountWithinTheStudyPeriod) {
  scratch.write("a.cas", "A 2 2020\nB 4 2020/2/1\nB 5 12/31/21\nC 1 3-2021\nC 7 2022/1/1\n");
  const std::string period = "PrecisionCaseTimes=1\nStartDate=2020/2/1\nEndDate=2021/12/31\n";
  EXPECT_THAT(refused(period), test::mentions("a.cas, line 5", "after EndDate=2021/12/31"));
  EXPECT_THAT(warnings(period + "StudyPeriodCheckType=1"),
              testing::ElementsAre(test::mentions("left out 1 of 5")));
  scratch.write("a.cas", "A 2 female\n");
  EXPECT_THAT(refused(period), test::mentions("female", "PrecisionCaseTimes=1"));
}

TEST_F(SatscanOptions, HeadersCommasQuotesAndBernoulliCovariatesAreUnderstood) {
  scratch.write("a.geo", "id,lat,lon\nA,-13,33\n\"B\",-14,33\nC, -14, 34\n");
  scratch.write("a.cas", "A 2 f\nB 4 f\nB 5 m\nC 1 m\n");
  EXPECT_THAT(warnings(""),
              testing::ElementsAre(test::mentions("header"), test::mentions("covariates")));
  scratch.write("a.geo", "Ward 9\t-13\t33\n");
  scratch.write("a.cas", "Ward 9\t2\n");
  scratch.write("a.ctl", "\"Ward 9\" 3\n");
  EXPECT_EQ(counts(""), "Ward 9@-13,33:2/5");
}

TEST_F(SatscanOptions, WhatASpreadsheetAddsIsNotMisread) {
  scratch.write("a.geo", "A\t-13,0\t33,0\nB\t-14,0\t33,0\nC\t-14,0\t34,0\nTotal\t-41,0\t100,0\n");
  scratch.write("a.cas", "a 2\nB 9\nC 1\n");
  EXPECT_THAT(warnings(""), testing::ElementsAre(test::mentions("total on line 4"),
                                                 test::mentions("\"a\" is taken for \"A\"")));
  scratch.write("a.cas", "A\tabout 2\nB\t9\n");
  EXPECT_THAT(refused(""), test::mentions("line 1", "about 2"));
  scratch.write("a.geo", "");
  EXPECT_THAT(refused(""), test::mentions("a.geo: it has no lines"));
}

TEST_F(SatscanOptions, AMessageFitsAScreenHoweverLargeTheFile) {
  std::string keys;
  std::string line = "A";
  for (int i = 0; i < 5000; ++i) {
    keys += fmt::format("Key{}=y\n", i);
    line += " 12";
  }
  EXPECT_LT(refused(keys).size(), 2000U);
  scratch.write("a.geo", line);
  EXPECT_THAT(refused(""),
              testing::AllOf(test::mentions("dimensions"), testing::SizeIs(testing::Lt(300U))));
}

}  // namespace
}  // namespace epitie::scan
