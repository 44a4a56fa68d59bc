#include <algorithm>

#include "core/text.hpp"
#include "scan/satscan/parameter_file.hpp"

/// The options of SaTScan 9.2 to 10.3 that the scan does not read, by what happens if one is on.
namespace epitie::scan {
namespace {

struct Restriction {
  std::string_view key;
  std::vector<std::string> values;
  std::string_view feature;  ///< what any other value asks for
};

/// Options that would change the answer.
std::vector<Restriction> restrictions() {
  return {
      {"AnalysisType", {"1"}, "an analysis that is not purely spatial"},
      {"ModelType", {"0", "1"}, "a model other than Poisson or Bernoulli"},
      {"UseGridFile", {"n"}, "a grid of centres"},
      {"UseLocationsNetworkFile", {"n"}, "distances along a network"},
      {"UseNeighborsFile", {"n"}, "a file of neighbours"},
      {"UseMaxCirclePopulationFileOption", {"n"}, "a size limit from another population"},
      {"SpatialWindowShapeType", {"0"}, "elliptic windows"},
      {"IsotonicScan", {"0"}, "an isotonic scan"},
      {"UseAdjustmentsByRRFile", {"n"}, "an adjustment by known relative risks"},
      {"PValueReportType", {"0", "1", "2"}, "Gumbel p-values"},
      {"IterativeScan", {"n"}, "an iterative scan"},
      {"SimulatedDataMethodType", {"0"}, "other simulated data"},
      {"GeographicalCoordinatesCheckType", {"0", "1"}, "an unknown check"},
  };
}

/// Switches for files, messages and further analyses, which leave the clusters as they are.
constexpr std::string_view output_options =
    "OutputGoogleEarthKML OutputShapefiles OutputGoogleMaps OutputCartesianGraph EventGroupKML "
    "ReportGumbel CalculateOliveira CalculateOliviera PerformStandardDrilldown "
    "PerformBernoulliDrilldown PerformPowerEvaluation PrintSimulatedDataToFile EmailResultsSummary "
    "EmailAlwaysSummary EmailCutoffSummary";

/// Switches that act only in an analysis over time.
constexpr std::string_view temporal_options =
    "IncludePurelyTemporal TimeTrendAdjustmentType AdjustForWeeklyTrends SpatialAdjustmentType "
    "AdjustForEarlierAnalyses OutputTemporalGraphHTML";

/// Details of other options, which have no effect while those are off.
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
    "EmailIncludeResults CustomEmail CustomEmailSubjectLine CustomEmailMessageBody "
    "LaunchCartesianGraph ApiKeyGoogleMaps Polygons ProspectiveFreqency ProspectiveFreqencyType "
    "NumOliveiraSets NumOlivieraSets OlivieraPvalueCutoff LineListEventCache EventGroupByKML "
    "LineListCaseFile LineListHeaderCaseFile RestrictClusterLinelistCSV "
    "ClusterSignificanceByRecurrence ClusterSignificanceRecurrenceCutoff "
    "ClusterSignificanceRecurrenceCutoffType ClusterSignificanceByPvalue "
    "ClusterSignificancePvalueCutoff EmailSignificantRecipients EmailSubjectLineSignificant "
    "EmailSubjectLineNoSignificant EmailMessageBodySignificant EmailMessageBodyNoSignificant "
    "EmailSignificantPvalueCutoff EmailSignificantRecurrenceCutoff "
    "EmailSignificantRecurrenceCutoffType MultipleCoordinatesType "
    "CriteriaForReportingSecondaryClusters";

/// Which result tables to write and how to run. The result folder always has those tables.
constexpr std::string_view housekeeping_options =
    "ResultsFile ResultsTitle MostLikelyClusterEachCentroidASCII "
    "MostLikelyClusterEachCentroidDBase MostLikelyClusterCaseInfoEachCentroidASCII "
    "MostLikelyClusterCaseInfoEachCentroidDBase CensusAreasReportedClustersASCII "
    "CensusAreasReportedClustersDBase IncludeRelativeRisksCensusAreasASCII "
    "IncludeRelativeRisksCensusAreasDBase SaveSimLLRsASCII SaveSimLLRsDBase CriticalValue "
    "ReportClusterRank PrintAsciiColumnHeaders SuppressWarnings LogRunToHistoryFile ExecutionType "
    "Version ValidateParameters";

bool is_on(ParameterFile& file, std::string_view key) { return file.differs(key, {"n"}); }

void warn_of_switches(ParameterFile& file, std::string_view keys, std::string_view problem) {
  std::vector<std::string> settings;
  for (const std::string& key : split(keys, ' ')) {
    if (is_on(file, key)) settings.push_back(file.setting(key));
  }
  if (!settings.empty()) file.warn(fmt::format("{}: {}", problem, join(settings)));
}

/// Options that change the answer only together with others.
void screen_combinations(ParameterFile& file) {
  const std::int64_t sought = file.whole("ScanAreas", 1, {1, 3});
  if (is_on(file, "RiskLimitHighClusters") && sought != 2 &&
      file.differs("RiskThresholdHighClusters", {"1"})) {
    file.allow_only("RiskLimitHighClusters", {"n"}, "a limit on relative risk");
  }
  if (is_on(file, "RiskLimitLowClusters") && sought != 1 &&
      file.differs("RiskThresholdLowClusters", {"1"})) {
    file.allow_only("RiskLimitLowClusters", {"n"}, "a limit on relative risk");
  }
  if (is_on(file, "UseMetaLocationsFile") && is_on(file, "UseNeighborsFile")) {
    file.allow_only("UseMetaLocationsFile", {"n"}, "meta locations");
  }
  // Before 10.2 they were in the coordinates file, where an id at two points is refused.
  if (file.text("MultipleLocationsFile")) {
    file.allow_only("MultipleCoordinatesType", {"0"}, "several coordinates for a place");
  }
  if (is_on(file, "PerformPowerEvaluation")) {
    file.allow_only("PowerEvaluationsMethod", {"0"}, "a power evaluation in place of the analysis");
  }
  if (is_on(file, "UseReportOnlySmallerClusters")) {
    file.allow_only("UseMaxCirclePopulationFileOption_Reported", {"n"},
                    "a size limit from another population");
  }
}

void screen_reporting(ParameterFile& file) {
  const bool ranked = !file.differs("ReportHierarchicalClusters", {"y"});
  if (ranked) {
    file.allow_only("CriteriaForReportingSecondaryClusters", {"0"}, "overlapping clusters");
  }
  if (is_on(file, "ReportGiniClusters")) {
    file.warn(file.setting("ReportGiniClusters") +
              " gets the clusters by rank that share no place, and not Gini clusters, which may be "
              "smaller; set it to n, or try a lower --max-share");
  } else if (!ranked) {
    file.warn(file.setting("ReportHierarchicalClusters") +
              " still gets secondary clusters by rank; the most likely is cluster 1");
  }
  if (file.differs("PValueReportType", {"1"})) {
    file.warn(file.setting("PValueReportType") +
              " gets standard Monte Carlo p-values, never sequential or Gumbel ones");
  }
  if (is_on(file, "RandomlyGenerateSeed")) {
    file.warn(file.setting("RandomlyGenerateSeed") + " gets a fixed seed; change it with --seed");
  }
}

/// Keys with a number or a suffix: CaseFile2, DataSet1-Name, Polygon1, GridFile-SourceType.
void screen_families(ParameterFile& file) {
  for (const std::string& key : file.keys()) {
    std::string name = lower(key);
    const bool numbered = std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; }) > 0;
    const std::size_t dash = name.find("-source");
    const std::string stem = name.substr(0, dash);
    const bool is_counts = stem == "casefile" || stem == "controlfile" || stem == "populationfile";
    if (numbered && name == "casefile") {
      file.object_to(key, "asks for several data sets; scan each alone, or add them up");
    } else if (dash != std::string::npos && !numbered && (is_counts || stem == "coordinatesfile")) {
      continue;  // these say how to read the data
    } else if (dash != std::string::npos ||
               (numbered && (is_counts || name == "polygon" || name == "dataset-name"))) {
      file.text(key);
    }
  }
}

}  // namespace

void screen_options(ParameterFile& file) {
  for (const std::string_view list : {dormant_options, housekeeping_options}) {
    for (const std::string& key : split(list, ' ')) file.text(key);
  }
  for (const auto& [key, values, feature] : restrictions()) file.allow_only(key, values, feature);
  screen_combinations(file);
  screen_families(file);
  screen_reporting(file);
  warn_of_switches(file, output_options,
                   "the results are tables, a report and GeoJSON maps, so nothing is written for");
  warn_of_switches(file, temporal_options, "a purely spatial analysis makes no use of");
}

}  // namespace epitie::scan
