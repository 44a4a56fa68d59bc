#include "study/calibration/targets.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "core/text.hpp"
#include "io/scenario/scenario_file.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

/// At time t, every outcome is t - 2000. Its rates are means over the time since the last row, and
/// its yearly count over the last twelve months.
class RisingSeries : public Setup {
 public:
  explicit RisingSeries(std::vector<double> years) : years_(std::move(years)) {}

  std::vector<Outcome> outcomes() const override { return series_outcomes(); }
  std::vector<Outcome> series_outcomes() const override {
    return {{"incidence", Scale::per_person_year},
            {"partners_per_year"},
            {"level"},
            {"level_female"},
            {"level_male"},
            {"level_15_24"}};
  }
  std::vector<double> series_years() const override { return years_; }
  Run run(const Context& /*context*/, std::uint64_t /*replicate*/) const override {
    Run run;
    for (std::size_t i = 0; i < years_.size(); ++i) {
      run.series.push_back(i == 0 ? missing : (years_[i - 1] + years_[i]) / 2 - 2000);
      run.series.push_back(years_[i] - 0.5 - 2000);
      run.series.insert(run.series.end(), 4, years_[i] - 2000);
    }
    return run;
  }

 private:
  std::vector<double> years_;
};

const std::vector<double> whole_years{2000, 2001, 2002, 2003};

struct ReadTargets {
  std::vector<study::Target> targets;
  std::vector<std::string> labels;
  std::string warnings;
  double first = missing;  ///< what the run gives for the first target
};

ReadTargets targets_of(const std::string& fields, const std::vector<double>& years = whole_years,
                       bool deterministic = false, const TableReader& tables = every_format()) {
  const RisingSeries setup(years);
  std::set<std::string> files;
  std::vector<std::string> warnings;
  const Value scenario = parse_scenario("list = [{" + fields + "}]", {.name = "mine.toml"});
  ReadTargets read{
      study::read_targets(*scenario.child("list"), setup, files, warnings, tables, deterministic)};
  for (const study::Target& target : read.targets) read.labels.push_back(target.label());
  read.warnings = join(warnings, "\n");
  read.first = read.targets[0].in(setup.run({}, 1));
  return read;
}

std::string target_in(const std::string& outcome, double year) {
  return fmt::format("outcome = '{}', year = {}, value = 0.1, sd = 0.1", outcome, year);
}

TEST(Targets, AFlowMeansItsCalendarYearInAnySeriesAndAStateItsStart) {
  for (const std::vector<double>& years :
       {whole_years, {2000, 2000.5, 2001, 2001.1, 2001.25, 2002, 2002.5}}) {
    for (const double year : {2000, 2001}) {
      for (const std::string flow : {"incidence", "partners_per_year"}) {
        const ReadTargets read = targets_of(target_in(flow, year), years);
        EXPECT_NEAR(read.first, year + 0.5 - 2000, 1e-9) << flow;
        EXPECT_EQ(read.targets[0].year, year);
        EXPECT_EQ(read.warnings, "");
      }
      EXPECT_EQ(targets_of(target_in("level", year), years).first, year - 2000);
    }
  }
}

TEST(Targets, ADeterministicModelsRateIsAtItsInstant) {
  const study::Target target =
      targets_of(target_in("incidence", 2003), whole_years, true).targets[0];
  ASSERT_EQ(target.match.rows.size(), 1);
  EXPECT_EQ(target.match.rows[0].year, 2003);
  EXPECT_EQ(target.match.doubt, "");
}

TEST(Targets, AYearThatTheSeriesDoesNotHoldExactlyIsMatchedWithAWarning) {
  const std::vector<double> offset{2000.25, 2001.25, 2002.25, 2003.25};
  for (const auto& [read, value, part] : std::vector<std::tuple<ReadTargets, double, std::string>>{
           {targets_of(target_in("incidence", 2003)), 2.5, "matched to 2002 to 2003; run for"},
           {targets_of(target_in("incidence", 2002), {2000, 2001, 2002, 2002.5}), 2.25, "ends at"},
           {targets_of(target_in("incidence", 2000), offset), 0.75, "starts at 2000.25"},
           {targets_of(target_in("incidence", 2001), offset), 1.5, "straddle"},
           {targets_of(target_in("incidence", 2001.25), offset), 1.75, "2001.25 to 2002.25"},
           {targets_of(target_in("level", 2001.5)), 1.5, "straight line"}}) {
    EXPECT_NEAR(read.first, value, 1e-9) << part;
    EXPECT_THAT(read.warnings, mentions("calibration.targets.1", part));
  }
  for (const double year : {1999, 2004}) {
    EXPECT_THAT(refusal([=] { targets_of(target_in("incidence", year)); }), mentions("2000 to"));
  }
}

ReadTargets targets_in_file(const std::string& csv, const std::string& fields = "") {
  const Scratch scratch;
  return targets_of(fields + "outcome = 'level', file = '" + scratch.write("data.csv", csv) + "'");
}

TEST(Targets, ColumnsAreReadUnderTheirUsualNames) {
  ReadTargets read =
      targets_in_file("year,value,sd,gender\n2001,0.30,0.03,female\n2001,0.34,0.03,male\n");
  EXPECT_THAT(read.labels, testing::ElementsAre("level_female in 2001", "level_male in 2001"));
  EXPECT_EQ(read.warnings, "");
  read = targets_in_file(
      "Survey year,Age group,hiv,hiv_lower,hiv_upper,tb,tb_low,source\n"
      "2002,15-24,5,3.04,6.96,1,0,DHS\n",
      "column = 'hiv', ");
  EXPECT_THAT(read.labels, testing::ElementsAre("level_15_24 in 2002"));
  EXPECT_NEAR(read.targets[0].sd, 1, 1e-4);
  EXPECT_EQ(read.warnings, "");
}

TEST(Targets, WhatAFileOrAnEntrySaysInVainIsNamed) {
  for (const auto& [read, part] : std::vector<std::pair<ReadTargets, std::string>>{
           {targets_in_file("year,value,sd,gender\n2001,1,1,7\n"), "\"gender\", which could not"},
           {targets_in_file("year,value,sd,age_band\n2001,1,1,25-49\n"), "outcomes.groups"},
           {targets_in_file("time,value,sd\n2001,1,1\n"), "not use the column \"time\""},
           {targets_in_file("year,value,sd,who\n2001,1,1,women\n"), "not use the column \"who\""},
           {targets_in_file("year,value,sd,region\n2001,1,1,N\n2002,1,1,S\n"), "\"region\""},
           {targets_in_file("year,value,upper\n2001,1,2\n", "sd = 1, "), "\"upper\""},
           {targets_in_file("year,value,sd\n2001,1,1\n2001,2,1\n"), "two values for level in 2001"},
           {targets_in_file("year,value,sd\n2001,1,1\n", "sd = 2, "), "1.sd has no effect"},
           {targets_of(target_in("level", 2001) + ", low = 0, high = 2"), "1.low has no effect"}}) {
    EXPECT_THAT(read.warnings, mentions(part));
  }
  EXPECT_EQ(
      targets_in_file("year,value,sd,region\n2001,1,1,N\n2001,1,1,S\n", "where.region = 'N', ")
          .warnings,
      "");
}

TEST(Targets, ARefusalKeepsWhatTheTableReaderAssumed) {
  const TableReader doubtful = [](const std::string& /*path*/, const ReadOptions& options) {
    options.warnings->emplace_back("only the first sheet was read");
    return Table({"notes"});
  };
  EXPECT_THAT(refusal([&] {
                targets_of("outcome = 'level', file = 'a.xlsx'", whole_years, false, doubtful);
              }),
              mentions("value", "note: only the first sheet"));
}

}  // namespace
}  // namespace epitie::test
