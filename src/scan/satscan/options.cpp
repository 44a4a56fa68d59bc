#include "core/text.hpp"
#include "scan/satscan/parameter_file.hpp"

namespace epitie::scan {
namespace {

struct Restriction {
  std::string_view key;
  std::vector<std::string> values;
  std::string_view feature;  ///< what any other value asks for
};

std::vector<Restriction> restrictions() {
  constexpr std::string_view other_map = "a map format other than GeoJSON";
  constexpr std::string_view email = "e-mail";
  constexpr std::string_view report_limit = "a second size limit, on reported clusters";
  return {
      {"AnalysisType", {"1"}, "an analysis that is not purely spatial"},
      {"ModelType", {"0", "1"}, "a model other than Poisson or Bernoulli"},
      {"PrecisionCaseTimes", {"0"}, "dated cases"},
      {"UseGridFile", {"n"}, "a grid of centres"},
      {"UseLocationsNetworkFile", {"n"}, "distances along a network"},
      {"UseNeighborsFile", {"n"}, "a file of neighbours"},
      {"UseMetaLocationsFile", {"n"}, "meta locations"},
      {"MultipleCoordinatesType", {"0"}, "several coordinates for a place"},
      {"UseMaxCirclePopulationFileOption", {"n"}, "a size limit from another population"},
      {"IncludePurelyTemporal", {"n"}, "temporal clusters"},
      {"SpatialWindowShapeType", {"0"}, "elliptic windows"},
      {"IsotonicScan", {"0"}, "an isotonic scan"},
      {"RiskLimitHighClusters", {"n"}, "a limit on relative risk"},
      {"RiskLimitLowClusters", {"n"}, "a limit on relative risk"},
      {"TimeTrendAdjustmentType", {"0"}, "an adjustment for time"},
      {"AdjustForWeeklyTrends", {"n"}, "an adjustment for the day of the week"},
      {"SpatialAdjustmentType", {"0"}, "a spatial adjustment"},
      {"UseAdjustmentsByRRFile", {"n"}, "an adjustment by known relative risks"},
      {"PValueReportType", {"0", "1"}, "sequential or Gumbel p-values"},
      {"ReportGumbel", {"n"}, "Gumbel p-values"},
      {"AdjustForEarlierAnalyses", {"n"}, "a prospective analysis"},
      {"IterativeScan", {"n"}, "an iterative scan"},
      {"PerformStandardDrilldown", {"n"}, "a drilldown"},
      {"PerformBernoulliDrilldown", {"n"}, "a drilldown"},
      {"CalculateOliveira", {"n"}, "Oliveira's F"},
      {"PerformPowerEvaluation", {"n"}, "a power evaluation"},
      {"ReportHierarchicalClusters", {"y"}, "no secondary clusters by rank"},
      {"CriteriaForReportingSecondaryClusters", {"0"}, "overlapping clusters"},
      {"ReportGiniClusters", {"n"}, "Gini clusters"},
      {"UseReportOnlySmallerClusters", {"n"}, report_limit},
      {"SimulatedDataMethodType", {"0"}, "other simulated data"},
      {"PrintSimulatedDataToFile", {"n"}, "a file of simulated data"},
      {"RandomlyGenerateSeed", {"n"}, "a random seed"},
      {"GeographicalCoordinatesCheckType", {"0", "1"}, "an unknown check"},
      {"OutputGoogleEarthKML", {"n"}, other_map},
      {"OutputShapefiles", {"n"}, other_map},
      {"OutputGoogleMaps", {"n"}, other_map},
      {"OutputCartesianGraph", {"n"}, other_map},
      {"OutputTemporalGraphHTML", {"n"}, "a graph over time"},
      {"EmailAlwaysSummary", {"n"}, email},
      {"EmailCutoffSummary", {"n"}, email},
      {"CustomEmail", {"n"}, email},
  };
}

/// Details of the features above, which have no effect once those are off.
constexpr std::string_view dormant_options =
    "StartDate EndDate StudyPeriodCheckType TimeAggregationUnits TimeAggregationLength GridFile "
    "MultipleDataSetsPurposeType LocationsNetworkFilename PurposeLocationsNetworkFile "
    "NeighborsFilename MetaLocationsFilename MultipleLocationsFile "
    "MaxSpatialSizeInMaxCirclePopulationFile MaxCirclePopulationFile NonCompactnessPenalty "
    "EllipseShapes EllipseAngles MinimumTemporalClusterSize MaxTemporalSizeInterpretation "
    "MaxTemporalSize IncludePurelySpatial IncludeClusters IntervalStartRange IntervalEndRange "
    "RiskThresholdHighClusters RiskThresholdLowClusters TimeTrendPercentage TimeTrendType "
    "TimeStratifiedAdjLength AdjustmentsByKnownRelativeRisksFilename EarlyTerminationThreshold "
    "ProspectiveStartDate ProspectiveFrequencyType ProspectiveFrequency IterativeScanMaxIterations "
    "IterativeScanMaxPValue DrilldownMinimumClusterLocations DrilldownMinimumClusterCases "
    "DrilldownClusterCutoff DrilldownClusterPvalueCutoff DrilldownAdjustForWeeklyTrends "
    "NumBootstrapReplications OliveiraPvalueCutoff PowerEvaluationsMethod "
    "PowerEvaluationTotalCases "
    "CriticalValueType CriticalValue05 CriticalValue01 CriticalValue001 PowerEstimationType "
    "NumberPowerReplications AlternativeHypothesisFilename PowerEvaluationsSimulationMethod "
    "PowerEvaluationsSimulationSourceFilename ReportPowerEvaluationSimulationData "
    "PowerEvaluationsSimulationOutputFilename SimulatedDataInputFilename "
    "SimulatedDataOutputFilename LaunchMapViewer LaunchKMLViewer CompressKMLtoKMZ "
    "IncludeClusterLocationsKML ThresholdLocationsSeparateKML GiniIndexClusterReportingType "
    "SpatialMaxima GiniIndexClustersPValueCutOff ReportGiniIndexCoefficents "
    "MaxSpatialSizeInPopulationAtRisk_Reported UseMaxCirclePopulationFileOption_Reported "
    "MaxSizeInMaxCirclePopulationFile_Reported UseDistanceFromCenterOption_Reported "
    "MaxSpatialSizeInDistanceFromCenter_Reported TemporalGraphReportType TemporalGraphMostMLC "
    "TemporalGraphSignificanceCutoff CutoffClusterLinelistCSV LineListIndividualCache "
    "EmailAlwaysRecipients EmailCutoffRecipients EmailCutoffValue EmailAttachResults "
    "EmailIncludeResults CustomEmailSubjectLine CustomEmailMessageBody";

/// Which result tables to write and how to run. The result folder always has those tables.
constexpr std::string_view housekeeping_options =
    "ResultsFile ResultsTitle DataSet1-Name MostLikelyClusterEachCentroidASCII "
    "MostLikelyClusterEachCentroidDBase MostLikelyClusterCaseInfoEachCentroidASCII "
    "MostLikelyClusterCaseInfoEachCentroidDBase CensusAreasReportedClustersASCII "
    "CensusAreasReportedClustersDBase IncludeRelativeRisksCensusAreasASCII "
    "IncludeRelativeRisksCensusAreasDBase SaveSimLLRsASCII SaveSimLLRsDBase CriticalValue "
    "ReportClusterRank PrintAsciiColumnHeaders SuppressWarnings LogRunToHistoryFile ExecutionType "
    "Version";

/// The import wizard describes a CSV, dBase or shape file by keys such as CaseFile-SourceType.
void screen_imported_files(ParameterFile& file) {
  for (const std::string data : {"CaseFile", "ControlFile", "PopulationFile", "CoordinatesFile"}) {
    if (!file.text(data + "-SourceType")) continue;
    for (const char* detail : {"FieldMap", "Delimiter", "Grouper", "Skip", "FirstRowHeader"}) {
      file.text(data + "-Source" + detail);
    }
    file.object_to(data + "-SourceType",
                   "asks for the import wizard; save the file in SaTScan's own format, or scan the "
                   "table itself in place of the .prm file");
  }
}

}  // namespace

void screen_options(ParameterFile& file) {
  for (const std::string_view list : {dormant_options, housekeeping_options}) {
    for (const std::string& key : split(list, ' ')) file.text(key);
  }
  screen_imported_files(file);
  for (const auto& [key, values, feature] : restrictions()) file.allow_only(key, values, feature);
}

}  // namespace epitie::scan
