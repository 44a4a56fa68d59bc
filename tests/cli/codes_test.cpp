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
