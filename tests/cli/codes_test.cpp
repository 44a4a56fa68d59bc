#include "io/results/csv_writer.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::mentions;

std::string coded_file(const std::string& name) {
  return test::source_file("tests/cli/coded/" + name);
}

/// Runs a command, and reads its results.
class Answered {
 public:
  explicit Answered(std::vector<std::string> words) {
    words.insert(words.end(), {"--out", scratch_.path("out")});
    const test::Finished run = test::run_program(words);
    EXPECT_EQ(run.status, 0) << run.err;
    err = run.err;
  }
  std::string text(const std::string& table) const {
    return test::slurp(scratch_.path("out/" + table + ".csv"));
  }
  std::vector<double> numbers(const std::string& table, const std::string& column) const {
    return read_table(scratch_.path("out/" + table + ".csv")).numbers(column);
  }
  double mean() const { return numbers("means", "mean").at(0); }

  std::string err;

 private:
  test::Scratch scratch_;
};

TEST(CodedFiles, AMeanLeavesOutWhatIsLabelledUnknown) {
  const Answered partners({"survey", "mean", coded_file("labelled.dta"), "--of", "partners"});
  EXPECT_EQ(partners.mean(), 2);
  EXPECT_THAT(partners.err, mentions("98 \"dont know\""));
  EXPECT_NEAR(Answered({"survey", "mean", coded_file("labelled.dta"), "--of", "hiv"}).mean(),
              1.0 / 3, 1e-9);
}

TEST(CodedFiles, LifetimePartnersInTheDhsModelFileLeaveOut98) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  const std::string file = test::shared_data("surveys/ZZMR61FL.DTA");
  const Answered men({"survey", "mean", file, "--of", "mv836"});
  EXPECT_NEAR(men.mean(), 6.72, 0.005);
  EXPECT_THAT(men.err, mentions("--weight mv005"));
}

TEST(CodedFiles, TargetsAreThoseOfPlainFiles) {
  const auto targets = [](const char* people, const char* ties) {
    return Answered({"survey", "targets", coded_file(people), coded_file(ties)}).text("targets");
  };
  const std::string plain = targets("r.csv", "p.csv");
  EXPECT_EQ(targets("r_french.sav", "p.csv"), plain);
  EXPECT_EQ(targets("r.csv", "p_yes1_no2.sav"), plain);

  Table blanked = read_table(coded_file("p_998.dta"));
  std::ranges::replace(blanked.columns.back().numbers, 998, missing);
  const test::Scratch scratch;
  const std::string file = scratch.write("blanked.csv", to_csv(blanked));
  EXPECT_EQ(targets("r.csv", "p_998.dta"),
            Answered({"survey", "targets", coded_file("r.csv"), file}).text("targets"));
}

TEST(CodedFiles, TheScanGoesByLabelsOrByTheUsersCodes) {
  const auto share = [](const Answered& scan) {
    double people = 0;
    double cases = 0;
    for (const double each : scan.numbers("places", "tested")) people += each;
    for (const double each : scan.numbers("places", "positive")) cases += each;
    return cases / people;
  };
  EXPECT_EQ(share(Answered({"scan", coded_file("scan_pos0.dta")})), 0.25);
  const test::Scratch scratch;
  const std::string phia = scratch.write(
      "phia.csv", "site,lat,lon,hivstatusfinal\nA,-13,33,1\nA,-13,33,2\nA,-13,33,99\nB,-14,33,1\n");
  EXPECT_THAT(test::run_program({"scan", phia}).err, mentions("\"2\"", "--codes"));
  EXPECT_EQ(share(Answered(
                {"scan", phia, "--codes", "hivstatusfinal: 1=positive, 2=negative, 99=missing"})),
            2.0 / 3);
  const Answered flagged({"scan", scratch.write("flag.csv",
                                                "site,lat,lon,tested,hiv\nA,-13,33,1,1\n"
                                                "A,-13,33,0,\nB,-14,33,1,0\n")});
  EXPECT_EQ(share(flagged), 0.5);
  EXPECT_THAT(flagged.err, mentions("left out 1 of 3"));
}

TEST(GuessedColumns, AreNamedByTheScan) {
  const test::Scratch scratch;
  const auto scan = [&](const std::string& tested) {
    return Answered({"scan", scratch.write("sites.csv", "site,lat,lon,population," + tested +
                                                            ",positive\nA,-13,33,1000,100,10\n"
                                                            "B,-14,33,9000,100,10\n")});
  };
  const Answered known = scan("number tested");
  EXPECT_THAT(known.numbers("places", "tested"), testing::ElementsAre(100, 100));
  EXPECT_THAT(known.err, mentions("Read sites.csv:", "\"number tested\" as people tested"));
  EXPECT_THAT(scan("adults tested").err,
              mentions("\"population\" as the population", "\"adults tested\" is not used"));
}

TEST(GuessedColumns, RowsThatAreAddedUpNameWhatTellsThemApart) {
  const test::Scratch scratch;
  const Answered scan({"scan", scratch.write("years.csv",
                                             "id,lat,lon,n,pos,year\nA,-13,33,10,1,2010\n"
                                             "A,-13,33,10,2,2015\nB,-14,33,10,1,2010\n")});
  EXPECT_THAT(scan.err, mentions("added up", "\"year\""));
}

TEST(GuessedColumns, ARegressionHasOneLevelForSouthAndSOUTH) {
  const test::Scratch scratch;
  const Answered fit(
      {"survey", "regress",
       scratch.write("levels.csv", "y,Region (name)\n3,North\n5,North\n9,South\n7,SOUTH\n"),
       "--formula", "y ~ region"});
  EXPECT_THAT(fit.numbers("coefficients", "ratio"),
              testing::ElementsAre(testing::DoubleNear(4, 1e-4), testing::DoubleNear(2, 1e-4)));
  EXPECT_THAT(fit.err, mentions("\"South\" and \"SOUTH\""));
}

TEST(GuessedColumns, ATotalOfPeopleThatIsNotPositivesPlusNegativesIsReported) {
  const test::Scratch scratch;
  const std::string file = scratch.write(
      "sites.csv", "site,lat,lon,positive,negative,total\nA,-13,33,4,16,80\nB,-14,33,1,9,10\n");
  EXPECT_THAT(Answered({"scan", file}).err, mentions("line 2", "--tested \"negative\""));
  EXPECT_THAT(Answered({"scan", file, "--tested", "negative"}).numbers("places", "tested"),
              testing::ElementsAre(20, 10));
}

TEST(GuessedColumns, HeadersGiveTheHemisphereAndTheUnitOfThePlane) {
  const test::Scratch scratch;
  const auto scan = [&](const std::string& header, const std::string& rows) {
    return Answered({"scan", scratch.write("sites.csv", "id,n,pos," + header + "\n" + rows)});
  };
  const Answered south = scan("Latitude (°S),Longitude (°E)", "A,9,1,13,33\nB,9,2,14,34\n");
  EXPECT_THAT(south.numbers("places", "lat"), testing::ElementsAre(-13, -14));
  EXPECT_THAT(south.numbers("places", "lon"), testing::ElementsAre(33, 34));
  const std::string metres = "A,20,15,0,0\nB,20,15,3000,0\nC,90,1,90000,0\n";
  EXPECT_THAT(scan("Easting (m),Northing (m)", metres).numbers("clusters", "radius_km"),
              testing::Contains(3));
}

TEST(Totals, OfEachPlaceOrPersonAreNotData) {
  const test::Scratch scratch;
  const Answered scan({"scan", scratch.write("ages.csv",
                                             "id,lat,lon,age,n,pos\nA,-13,33,15-24,10,1\n"
                                             "A,-13,33,25-49,20,5\nA,-13,33,15-49,30,6\n"
                                             "B,-14,33,15-49,9,1\nB,-14,33,15-24,5,0\n"
                                             "B,-14,33,25-49,4,1\n")});
  EXPECT_THAT(scan.numbers("places", "tested"), testing::ElementsAre(30, 9));
  const Answered acts(
      {"survey", "mean", "--of", "acts",
       scratch.write("months.csv",
                     "id,month,sex,age,acts\n1,1,2,30,3\n1,2,2,30,1\n1,Total,2,30,4\n"
                     "2,1,1,40,2\n2,2,1,40,6\n2,Total,1,40,8\n")});
  EXPECT_EQ(acts.mean(), 3);
}

TEST(Durations, TakeEntriesInTheUnitOfTheTimes) {
  const test::Scratch scratch;
  const auto curve = [&](const std::string& text) {
    return Answered({"survey", "durations", scratch.write("ties.csv", text), "--time", "time",
                     "--entry", "entry", "--event", "ended"})
        .text("curve");
  };
  EXPECT_EQ(curve("Time (months),Entry (years),ended\n7,0,1\n9,0,0\n30,2,1\n40,0.5,1\n"),
            curve("time,entry,ended\n7,0,1\n9,0,0\n30,24,1\n40,6,1\n"));
}

TEST(Durations, WarnOfAnEventNamedForItsOppositeWithAdviceThatWorks) {
  const test::Scratch scratch;
  const std::string file = scratch.write("ties.csv", "t,censored\n7,0\n9,1\n30,0\n");
  std::vector<std::string> words{"survey", "durations", file, "--time", "t", "--event", "censored"};
  EXPECT_THAT(Answered(words).err, mentions("suggests the opposite", "\"censored: 0=1, 1=0\""));
  words.insert(words.end(), {"--codes", "censored: 0=1, 1=0"});
  const Answered turned(words);
  EXPECT_THAT(turned.numbers("curve", "events"), testing::Contains(1).Times(2));
  EXPECT_THAT(turned.err, testing::Not(mentions("opposite")));
}

TEST(CodedFiles, CodesWithOneMeaningMakeOneGroup) {
  const test::Scratch scratch;
  const Answered means({"survey", "mean", scratch.write("a.csv", "age,y\n15,1\n20,3\n30,8\n"),
                        "--of", "y", "--by", "age", "--codes", "age: 15-24=a, 25-49=b"});
  EXPECT_THAT(means.numbers("means", "mean"), testing::ElementsAre(2, 8));
}

TEST(CodedFiles, CondomUseMayBeInPerCentOrInCodesForShares) {
  const test::Scratch scratch;
  const auto targets = [&](const std::string& header, const std::vector<std::string>& cells,
                           const std::string& codes = "id: 0=0") {
    std::string text = "id,start_days_ago,last_sex_days_ago,ongoing," + header + "\n";
    for (std::size_t id = 0; id < cells.size(); ++id) {
      text += fmt::format("{},{},5,1,{}\n", id, 100 + id, cells[id]);
    }
    return Answered({"survey", "targets", coded_file("r.csv"), scratch.write("p.csv", text),
                     "--codes", codes})
        .text("targets");
  };
  const std::string plain = targets("condom", {"1", "0.5", "0", "0.5"});
  EXPECT_THAT(plain, mentions("condom_use"));
  EXPECT_EQ(targets("Condom (%)", {"100", "50", "0", "50"}), plain);
  EXPECT_EQ(targets("condom", {"1", "2", "3", "2"}, "condom: 1=1, 2=0.5, 3=0"), plain);
}

TEST(WideFiles, AreRefusedInAMessageThatFitsAScreen) {
  std::string text;
  for (int column = 0; column < 5000; ++column) text += fmt::format("question_{},", column);
  text += "last\n";
  for (int cell = 1; cell <= 2 * 5001; ++cell) text += cell % 5001 == 0 ? "1\n" : "1,";
  const test::Scratch scratch;
  const std::string file = scratch.write("wide.csv", text);
  const std::vector<std::vector<std::string>> commands{
      {"scan", file},
      {"survey", "mean", file, "--of", "y"},
      {"survey", "dilution", file, "--column", "id=person"},
      {"survey", "targets", file, file}};
  for (const std::vector<std::string>& words : commands) {
    const test::Finished run = test::run_program(words);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, mentions("question_0", " more"));
    EXPECT_LT(run.err.size(), 80 * 20);
  }
}

}  // namespace
}  // namespace epitie
