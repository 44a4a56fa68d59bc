#include "survey/analyses/dilution.hpp"

#include <cmath>

#include "interviewer.hpp"
#include "io/files.hpp"
#include "io/results/csv_writer.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "tables.hpp"

namespace epitie::survey {
namespace {

using test::mentions;
using test::value_of;

Table invented_calendar(std::size_t people, double dilution) {
  Random random(1, 1, "calendar");
  const test::PairingRules rules{people, 0.8, 3, 0.9, 3};
  return test::act_calendar(test::invented_history(rules, random), dilution, random);
}

TEST(Dilution, TheShippedExampleIsSimulatedWithADilutionOfAQuarter) {
  const std::string text = read_file("builtin:data/simulated-calendar.csv");
  EXPECT_TRUE(text == to_csv(invented_calendar(400, 0.25)));
}

TEST(SlowDilution, WithNoDilutionActsRiseInStepWithPartners) {
  const Results results = dilution(invented_calendar(800, 0));
  const Table& ratios = results.tables.at("ratios");
  test::expect_recovered(ratios, "degree 2", std::log(2));
  test::expect_recovered(ratios, "degree 3", std::log(3));
  EXPECT_NEAR(value_of(ratios, "duration"), std::log(0.99), 3 * value_of(ratios, "duration", "se"));
  const Table& exponents = results.tables.at("dilution");
  EXPECT_NEAR(value_of(exponents, "dilution"), 0, 3 * value_of(exponents, "dilution", "se"));

  // The first row is for women with one partner, of about three years: 4 * 0.99^3 acts.
  const Table& predicted = results.tables.at("predicted");
  const double margin = 1.5 * (predicted.numbers("high")[0] - predicted.numbers("acts")[0]);
  EXPECT_NEAR(predicted.numbers("acts")[0], 3.88, margin);
  EXPECT_LT(margin, 0.4);
}

TEST(SlowDilution, APartnersOtherPartnersHideDilutionUnlessAllowedFor) {
  Random random(1, 1, "busy");
  const test::History history = test::invented_history({1500, 2, 0.5, 0.5, 3}, random);
  const Table exponents = dilution(test::act_calendar(history, 0.6, random)).tables.at("dilution");
  test::expect_recovered(exponents, "dilution", 0.6);
  EXPECT_LT(value_of(exponents, "dilution_by_own_degree", "high"), 0.6);
}

TEST(Dilution, ACalendarWithOnlyCountsSaysWhatItGoesWithout) {
  Table calendar = invented_calendar(40, 0);
  std::erase_if(calendar.columns, [](const Column& column) {
    return column.name != "id" && column.name != "degree" && column.name != "acts";
  });
  EXPECT_THAT(dilution(calendar).warnings,
              testing::IsSupersetOf(
                  {mentions("\"sex\""), mentions("\"duration\""), mentions("no second sex")}));
}

TEST(Dilution, ImpossibleMonthsAreRefused) {
  const auto fault = [](const std::string& rows) {
    return test::refusal(
        [&] { dilution(parse_table("id,degree,acts,unprotected_acts\n" + rows, "f")); });
  };
  EXPECT_THAT(fault("1,0,3,0\n"), mentions("line 2", "no partner"));
  EXPECT_THAT(fault("1,1,3,4\n"), mentions("line 2", "at most the 3"));
  EXPECT_THAT(fault("1,1,2.5,0\n"), mentions("line 2", "whole numbers"));
  EXPECT_THAT(fault("1,1,3,0\n2,1,3,0\n"), mentions("months with more"));
}

}  // namespace
}  // namespace epitie::survey
