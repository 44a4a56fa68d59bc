#include <filesystem>

#include "cli/written_study.hpp"

namespace epitie {
namespace {

using test::has_no_warning;
using test::mentions;
using test::small_town;
using test::WrittenStudy;

/// The results, which the recorded scenario must give again.
std::string recorded_results(const std::string& scenario, const std::vector<std::string>& words) {
  const WrittenStudy study(scenario);
  const test::Finished run = study.run(words);
  EXPECT_EQ(run.status, 0) << run.err;
  const std::string again = study.scratch.path("again");
  test::run_program({"run", study.out("scenario.toml"), "--threads", "1", "--out", again});
  std::string results = test::slurp(study.out("replicates.csv"));
  EXPECT_EQ(test::slurp(again + "/replicates.csv"), results);
  return results;
}

const std::string couples_scenario = "extends = 'couples'\n";

TEST(SlowPercentages, GiveTheSameRunsAsFractions) {
  EXPECT_EQ(recorded_results(small_town, {"art.coverage=57%", "population.entry_rate=2.9% / year",
                                          "prep.coverage={male=7%, female='14 %'}",
                                          "circumcision.coverage={years=[0,1], values=[10%,58%]}",
                                          "alternatives.more.art.coverage=90%"}),
            recorded_results(small_town, {"art.coverage=0.57", "population.entry_rate=0.029 / year",
                                          "prep.coverage={male=0.07, female=0.14}",
                                          "circumcision.coverage={years=[0,1], values=[0.1,0.58]}",
                                          "alternatives.more.art.coverage=0.9"}));
}

TEST(SlowPercentages, AreFractionsInTheLabelsOfSweepsAndSamples) {
  EXPECT_EQ(recorded_results(couples_scenario,
                             {"sweep.condom_use={from=7%, to=21%, by=7%}",
                              "reference.condom_use=14%", "one_way.circumcised=[29%, 58%]",
                              "uncertainty.inputs.condom_efficacy={uniform=[57%, 0.9]}",
                              "uncertainty.samples=5"}),
            recorded_results(couples_scenario,
                             {"sweep.condom_use=[0.07, 0.14, 0.21]", "reference.condom_use=0.14",
                              "one_way.circumcised=[0.29, 0.58]",
                              "uncertainty.inputs.condom_efficacy={uniform=[0.57, 0.9]}",
                              "uncertainty.samples=5"}));
}

TEST(SlowPercentages, AreRefusedForWhatIsNoShare) {
  const WrittenStudy study(small_town);
  for (const char* setting :
       {"years=300%", "seed=100%", "population.size=50000%", "hiv.seed_year=12%",
        "network.main.mean_degree={all=80%}", "art.coverage={years=[100%], values=[0.1]}",
        "sweep.years={from=100%, to=300%, by=100%}",
        "uncertainty.inputs.population.exit_age={uniform=[5000%, 6000%]}"}) {
    EXPECT_THAT(study.checked({setting}), mentions("cannot be a percentage")) << setting;
  }
  EXPECT_THAT(study.checked({"--seed", "100%"}), mentions("cannot be a percentage"));
  EXPECT_THAT(study.checked({"population.entry_rate=3%"}), mentions("such as \"3% / year\""));
}

TEST(SlowPercentages, WithoutTheirSignGetAHint) {
  const WrittenStudy study(small_town);
  const std::string rows = study.scratch.write("rows.csv", "art.coverage\n0.1\n12\n");
  const std::string hint = "if 12% is meant, write 0.12 or \"12%\"";
  for (const std::string& setting : std::vector<std::string>{
           "art.coverage=12", "art.coverage={male=12}", "art.coverage={years=[1], values=[12]}",
           "sweep.art.coverage=[12, 24]", "uncertainty.inputs.art.coverage={uniform=[12, 50]}",
           "rows.file=" + rows, "uncertainty.draws=" + rows}) {
    EXPECT_THAT(study.checked({setting}), mentions(hint)) << setting;
  }
  EXPECT_THAT(study.checked({"costs.discount_rate=3 / year"}), mentions("write \"3% / year\""));
  for (const char* setting : {"art.coverage=120", "art.coverage=120%", "population.exit_age=130"}) {
    EXPECT_THAT(study.checked({setting}),
                testing::AllOf(mentions("should be"), testing::Not(mentions("is meant"))));
  }
}

TEST(SlowPercentages, WorkInOptions) {
  const test::Scratch scratch;
  const std::string sites =
      scratch.write("sites.csv",
                    "id,x,y,positive,tested\n1,0,0,9,10\n2,0,1,8,10\n3,9,9,1,20\n"
                    "4,9,0,1,20\n5,0,9,1,20\n");
  const auto scan = [&](const std::string& share) {
    return test::run_program({"scan", sites, "--threads", "1", "--max-share", share});
  };
  EXPECT_EQ(scan("15%").out, scan("0.15").out);
  EXPECT_NE(scan("15%").out, scan("0.5").out);
  EXPECT_THAT(scan("15").err, mentions("if 15% is meant"));
}

TEST(SlowPercentages, NeedQuotesInAFile) {
  EXPECT_THAT(WrittenStudy(small_town + "art.coverage = 12% # half of 24%\n").checked(),
              mentions("put a percentage in quotes: \"12%\""));
}

TEST(SlowRowsFiles, HeadersNameKeysInWordsWithUnits) {
  const WrittenStudy study(small_town);
  study.scratch.write("young.csv", "age_start,age_end,share\n18,55,1\n");
  std::filesystem::create_directory(study.scratch.path("plans"));
  const std::string rows =
      study.scratch.write("plans/rows.csv",
                          "District,ART coverage (%),Network.Main.Duration (days),population.ages\n"
                          "A,57,300,../young.csv\nB,30%,400,../young.csv\n");
  const std::string plain =
      study.scratch.write("plain.csv",
                          "district,art.coverage,network.main.duration,population.ages\n"
                          "A,0.57,300 days,young.csv\nB,0.3,400 days,young.csv\n");
  EXPECT_EQ(recorded_results(small_town, {"rows.file=" + rows, "rows.labels=['district']"}),
            recorded_results(small_town, {"rows.file=" + plain, "rows.labels=['district']"}));
  const std::string said = study.checked({"rows.file=" + rows, "rows.labels=['district']"});
  EXPECT_THAT(said, mentions("\"ART coverage (%)\" as art.coverage (divided by 100)"));
  EXPECT_THAT(said, has_no_warning());
  EXPECT_EQ(said.find("Read young.csv"), said.rfind("Read young.csv"));
  EXPECT_THAT(said, mentions("Read young.csv"));
}

TEST(SlowRowsFiles, AUnitThatTheKeyDoesNotHaveIsRefused) {
  const WrittenStudy study(small_town);
  const auto checked = [&](const std::string& table) {
    return study.checked({"rows.file=" + study.scratch.write("rows.csv", table)});
  };
  EXPECT_THAT(checked("years (months)\n24\n"), mentions("wrong unit"));
  EXPECT_THAT(checked("years (%)\n24\n"), mentions("cannot be a percentage"));
  EXPECT_THAT(checked("art.coverage,ART coverage (%)\n0.1,20\n"), mentions("keep one"));
  EXPECT_THAT(checked("\"\",art.coverage\n1,0.1\n2,0.2\n"), has_no_warning());
  EXPECT_THAT(checked("art.coverage,Notes\n0.1,low\n0.2,\n"),
              testing::AllOf(has_no_warning(), mentions("\"Notes\" as remarks")));
}

TEST(SlowRowsFiles, ThousandsOfUnknownKeysGiveAShortMessage) {
  const WrittenStudy study(small_town);
  std::string header = "art.coverage";
  std::string cells = "\n0.1";
  for (int i = 0; i < 5000; ++i) {
    header += ",v" + std::to_string(i);
    cells += ",1";
  }
  const std::string wide = study.scratch.write("wide.csv", header + cells);
  for (const std::string key : {"rows.file=", "uncertainty.draws="}) {
    const std::string said = study.checked({key + wide});
    EXPECT_THAT(said, mentions("5000 columns that are unknown keys", "v0"));
    EXPECT_LT(said.size(), 1000);
  }
}

TEST(LifeTableRefusals, NameRatesPerThousandAndNotTheDuration) {
  const WrittenStudy study(small_town);
  const std::string table =
      study.scratch.write("life.csv", "sex,age_start,mx\nF,15,1.6\nM,15,2.1\n");
  const std::string said = study.checked({"population.life_table=" + table});
  EXPECT_THAT(said, mentions("epitie: ", "\"mx\"", "deaths per 1,000"));
  EXPECT_THAT(said, testing::Not(mentions("duration")));
}

}  // namespace
}  // namespace epitie
