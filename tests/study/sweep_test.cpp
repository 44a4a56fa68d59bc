#include <gmock/gmock.h>

#include <cmath>

#include "io/results/csv_writer.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "study/analysis/series_store.hpp"
#include "study/analysis/warning_list.hpp"
#include "study/toys.hpp"
#include "support/environment.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

std::string toy_refusal(const std::string& toml) {
  return refusal([&] { run_toy(toml); });
}

TEST(Sweep, RunsEveryCombinationInTheOrderWrittenWithTidyValuesAndUnits) {
  const Results results = run_toy(R"(model = "exact"
      b = 1
      sweep.wait = { from = "365 days", to = "2 years", count = 2 }
      sweep.a = { from = 0.1, to = 0.3, by = 0.1 })");
  const Table& runs = results.tables.at("replicates");
  EXPECT_THAT(to_csv(runs), testing::StartsWith("wait,a,replicate,y,"));
  EXPECT_THAT(where(runs, "wait", "730 days", "a"), ElementsAre(0.1, 0.2, 0.3));
  EXPECT_THAT(runs.numbers("y"), ElementsAre(1.1, 1.2, 1.3, 2.1, 2.2, 2.3));
  EXPECT_THAT(to_csv(results.tables.at("series")),
              testing::StartsWith("wait,a,year,outcome,mean,sd,q025,q25,median,q75,q975,n\n"
                                  "365 days,0.1,0,level,1.1,,1.1,1.1,1.1,1.1,1.1,1\n"));
}

TEST(Sweep, ResultsAreTheSameOnAnyNumberOfThreads) {
  const std::string toml = R"(noise = 1
      replicates = 7
      exported = 2
      sweep.a = [0, 1, 2]
      alternatives.more.care.cover = 0.5
      uncertainty = { samples = 40, inputs.b = { normal = [0, 1] } })";
  const std::string alone = all_files(run_toy(toml, {.threads = 1}));
  EXPECT_EQ(alone, all_files(run_toy(toml, {.threads = 2})));
  EXPECT_EQ(alone, all_files(run_toy(toml, {.threads = 5})));
  EXPECT_NE(run_toy(toml).tables["summary"].numbers("mean")[0],
            run_toy("seed = 2\n" + toml).tables["summary"].numbers("mean")[0]);
}

TEST(Sweep, ScenariosShareTheirFitsAndTheirRandomNumbers) {
  Results results = run_toy("noise = 1\nreplicates = 5\nsweep = { a = [0, 3, 4], b = [0, 1] }");
  EXPECT_EQ(toy_counts().fits, 2);
  const std::vector<double> means = where(results.tables["summary"], "outcome", "y", "mean");
  EXPECT_NEAR(means[2] - means[0], 3, 1e-12);
  EXPECT_THAT(results.tables["tally"].numbers("runs"), testing::Each(5));
}

TEST(Sweep, AWrongScenarioIsRefusedBeforeAnyRun) {
  EXPECT_THAT(toy_refusal("sweep.care.cover = [0.5, 1.5]"),
              mentions("toy.toml:1", "care.cover = 1.5"));
  EXPECT_EQ(toy_counts().runs, 0);
  EXPECT_THAT(toy_refusal("limit = 5\nsweep.a = [1, 2, 9]"), mentions("limit", "a = 9"));
  EXPECT_EQ(toy_counts().runs, 0);
  EXPECT_THAT(toy_refusal("uncertainty.inputs.care.cover = { normal = [0.5, 0.3] }"),
              mentions("within"));
  EXPECT_EQ(toy_counts().runs, 0);
}

TEST(Sweep, BadStudiesNameTheKey) {
  for (const auto& [toml, part] : std::vector<std::pair<std::string, std::string>>{
           {"sweep.a = []", "sweep.a = [] is empty"},
           {"sweep.a = 3", "sweep.a = 3 should be a list"},
           {"sweep.a = [1, 1.0]", "twice"},
           {"sweep.a = { from = 1, to = 2, by = -1 }", "has no values"},
           {"sweep.a = { from = 1, to = 2, by = 0 }", "has no values"},
           {"sweep.wait = { from = '1 day', to = 9, by = 1 }", "units"},
           {"sweep.nois = [1]", "did you mean \"noise\""},
           {"sweep.replicates = [1, 2]", "cannot be varied"},
           {"replicate = 3", "did you mean \"replicates\""},
           {"format = 2", "newer"},
           {"model = 'lime'", "\"line\""},
           {"sweep.a = [1]\nreference.a = 2", "reference.a = 2"},
           {"alternatives.baseline.a = 2", "another name"},
           {"sweep.a = [1]\nuncertainty.inputs.a = { uniform = [0, 1] }", "varied twice"},
           {"uncertainty.inputs.a = { uniform = [1, 0] }", "lower first"},
           {"uncertainty.inputs.\"care.cover\" = { gama = [1, 2] }", "gamma"},
           {"uncertainty.samples = 5", "nothing to draw"},
           {"sweep.a = { from = 1, to = 1e9, by = 1 }", "1000000000 scenarios"}}) {
    EXPECT_THAT(toy_refusal(toml), mentions(part)) << toml;
  }
}

TEST(Sweep, AnUndefinedOutcomeIsAnEmptyCellWithOneWarning) {
  const Results results = run_toy("a = 0\nreplicates = 3\nsweep.b = [1, 2]");
  EXPECT_THAT(to_csv(results.tables.at("summary")), mentions("\n1,inverse,,,,,,,,0\n"));
  EXPECT_THAT(results.warnings, ElementsAre(mentions("undefined", "b = 1", "1 other scenario")));
}

TEST(Sweep, RateRatiosCompareWithinEachLevelOfTheOtherKeys) {
  const std::string sweep = "model = 'exact'\nsweep = { a = [1, 3], b = [1, 2] }\n";
  EXPECT_THAT(run_toy(sweep + "reference.b = 2").tables["ratios"].numbers("ratio"),
              ElementsAre(2.0 / 3, 1, 0.8, 1));
  EXPECT_THAT(run_toy(sweep + "reference = { a = 3, b = 1 }").tables["ratios"].numbers("ratio"),
              ElementsAre(0.5, 0.75, 1, 1.25));
}

TEST(Sweep, SettingASweptKeyFixesIt) {
  Value scenario = toy("model = 'exact'\nsweep = { a = [1, 3], b = [1, 2] }\nreference.a = 1");
  apply_setting(scenario, "a=10");
  EXPECT_THAT(study::Study(scenario, toy_models()).run().tables["replicates"].numbers("y"),
              ElementsAre(11, 12));
}

TEST(OneWay, VariesOneKeyAtATimeAroundTheBaseline) {
  Results results = run_toy("model = 'exact'\nb = 1\none_way = { a = [0, 5], wait = ['3 years'] }");
  const Table& runs = results.tables["replicates"];
  EXPECT_THAT(runs.column("varied").texts, ElementsAre("baseline", "a", "a", "wait"));
  EXPECT_THAT(runs.column("value").texts, ElementsAre("", "0", "5", "3 years"));
  EXPECT_THAT(runs.numbers("y"), ElementsAre(2, 1, 6, 4));
}

TEST(Rows, EachRowIsAScenarioAndAnEmptyCellKeepsTheBaseline) {
  const Scratch scratch;
  const std::string rows = "model = 'exact'\nb = 1\nrows.file = '" +
                           scratch.write("t.csv", "Place,A,wait\n007,5,\nNorth,,2 years\n") + "'\n";
  Results results = run_toy(rows + "rows.labels = ['place']");
  EXPECT_THAT(results.tables["replicates"].column("place").texts, ElementsAre("007", "North"));
  EXPECT_THAT(results.tables["replicates"].numbers("y"), ElementsAre(6, 3));
  EXPECT_THAT(toy_refusal(rows), mentions("t.csv, line 2", "place", "rows.labels"));
  scratch.write("t.csv", "place,care.cover\nx,0.5\ny,50\n");
  EXPECT_THAT(toy_refusal(rows + "rows.labels = ['place']"), mentions("line 3", "care.cover"));
}

TEST(Alternatives, ArePairedWithTheBaselineAndCosted) {
  Results results = run_toy(R"(a = 2
      noise = 0.3
      replicates = 50
      alternatives.half = { "care.cover" = 0.5 }
      alternatives.shifted.a = 3)");
  EXPECT_EQ(toy_counts().shared_histories, 50);
  // The noise is shared, so the shift has no error at all.
  for (const char* column : {"difference", "low", "high"}) {
    EXPECT_NEAR(where(results.tables["differences"], "outcome", "y", column)[1], 1, 1e-12);
  }
  const double infections = where(results.tables["summary"], "outcome", "infections", "mean")[0];
  const auto measure = [&](const std::string& name) {
    return where(results.tables["impact"], "measure", name, "estimate");
  };
  EXPECT_THAT(measure("infections_averted"),
              ElementsAre(DoubleNear(infections / 2, 1e-9), DoubleNear(-100, 1e-9)));
  EXPECT_NEAR(measure("deaths_averted")[0], infections / 8, 1e-9);
  EXPECT_NEAR(measure("cost_per_daly_averted")[0], 500 / (2.5 * infections), 1e-9);
  EXPECT_TRUE(std::isnan(measure("cost_per_daly_averted")[1]));
  EXPECT_THAT(results.warnings, testing::Contains(mentions("cost_per_daly", "shifted")));
}

TEST(Record, RunsToTheSameResultsFromAnotherFolder) {
  const Scratch scratch;
  scratch.write("in/one.txt", "1");
  scratch.write("in/two.txt", "2");
  scratch.write("in/rows.csv", "name,b\nx,1\ny,2\n");
  const std::string path = scratch.write("in/s.toml", R"(model = "line"
      noise = 1
      rows = { file = "rows.csv", labels = ["name"] }
      sweep = { wait = { from = "1 day", to = "3 days", by = "1 day" }, file = ["one.txt", "two.txt"] }
      alternatives."plan b".file = "two.txt"
      uncertainty = { samples = 4, inputs.a = { gamma = [2, 1] } })");
  const study::Study first(load_scenario(path), toy_models());
  EXPECT_THAT(first.record(), mentions("version = ", "limit = 1000000000", "cover = 0.0"));
  const study::Study again(load_scenario(scratch.write("out/s.toml", first.record())),
                           toy_models());
  EXPECT_EQ(all_files(first.run()), all_files(again.run()));
  EXPECT_EQ(first.identity(), again.identity());
  scratch.write("in/two.txt", "3");
  EXPECT_NE(first.identity(), study::Study(load_scenario(path), toy_models()).identity());
}

TEST(Library, ReportsEachRunInOrderAndCanBeStopped) {
  std::atomic<bool> stop = false;
  std::vector<std::uint64_t> seen;
  Cache cache;
  const study::Options options{.cache = &cache, .stop = &stop, .on_run = [&](const auto& finished) {
                                 seen.push_back(finished.replicate);
                                 stop = seen.size() >= 3;
                               }};
  EXPECT_THROW(run_toy("replicates = 100000", options), Cancelled);
  EXPECT_LT(toy_counts().runs, 10000);
  seen.resize(3);
  EXPECT_THAT(seen, ElementsAre(1, 2, 3));
  run_toy("replicates = 1", {.cache = &cache});
  EXPECT_EQ(toy_counts().fits, 0);
}

TEST(Library, ALargeExportIsHandedOverInPiecesAndNotHeld) {
  std::vector<std::size_t> pieces;
  const Results results = run_toy("replicates = 5\nexported = 1000000",
                                  {.on_overflow = [&](const std::string&, const Table& rows) {
                                    pieces.push_back(rows.rows());
                                  }});
  EXPECT_THAT(pieces, ElementsAre(3000000, 2000000));
  EXPECT_FALSE(results.tables.contains("events"));
  EXPECT_EQ(results.facts.at("streamed"), "events");
}

TEST(SeriesStore, GivesBackEveryRunAfterMovingSomeToDisk) {
  study::SeriesStore store(2, 5);
  for (int run = 1; run <= 7; ++run) store.add({1.0 * run, -1.0 * run});
  EXPECT_THAT(store.column(1), ElementsAre(-1, -2, -3, -4, -5, -6, -7));
}

TEST(AWarning, CountsEachScenarioOnceHoweverTheirRunsAlternate) {
  study::WarningList list;
  for (const char* scenario : {"a", "b", "a", "b", "c", "b"}) list.add("odd", scenario);
  std::vector<std::string> warnings;
  list.append_to(warnings);
  EXPECT_THAT(warnings, testing::ElementsAre("odd (at a; also in 2 other scenarios)"));
}

TEST(SeriesStore, KeepsItsFileWhereTmpdirSays) {
  const Scratch scratch;
  const Environment temporary("TMPDIR", scratch.path());
  study::SeriesStore store(1, 1);
  store.add({1});
  std::string open_files;
  for (const auto& link : std::filesystem::directory_iterator("/proc/self/fd")) {
    open_files += std::filesystem::read_symlink(link);
  }
  EXPECT_THAT(open_files, mentions(scratch.path("epitie-series")));
  EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
}

}  // namespace
}  // namespace epitie::test
