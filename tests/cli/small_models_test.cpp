#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::cli {
namespace {

Table small_model_runs(const std::string& scenario, const std::string& file = "replicates.csv") {
  const test::Scratch scratch;
  const test::Finished run = test::run_program({"run", scenario, "--out", scratch.path("out")});
  EXPECT_EQ(run.status, 0) << run.err;
  return read_table(scratch.path("out/" + file));
}

TEST(SmallModels, EachNamedScenarioIsOnePoint) {
  for (const char* name : {"risk-groups", "couples", "homophily"}) {
    EXPECT_EQ(small_model_runs(name).rows(), 1U) << name;
  }
}

TEST(SmallModels, TheShippedCountriesGiveThePublishedPartnerRisks) {
  const Table runs = small_model_runs("couples-countries-point");
  const Table printed = read_table(test::test_data("published/couples-countries.csv"));
  ASSERT_EQ(runs.column("country").texts, printed.column("country").texts);
  // Partner risk, and the external share in percent, from a separate implementation.
  const std::vector<std::pair<double, double>> exact{
      {0.0838606, 0.592694}, {0.0864010, 0.689647}, {0.0662650, 1.63289}, {0.0675497, 1.74546},
      {0.0742095, 1.72164},  {0.0717193, 1.78035},  {0.0691691, 1.98387}, {0.0816765, 1.68519},
      {0.0842510, 1.63454},  {0.0782625, 2.12600},  {0.100244, 2.62279},  {0.0933338, 4.40421},
      {0.0733938, 7.32381},  {0.0896972, 5.07951},  {0.0799275, 6.32855}, {0.0945390, 9.13119},
      {0.100414, 10.5953},   {0.103764, 9.89891},   {0.0837741, 25.9777}, {0.0744672, 25.7312}};
  for (std::size_t row = 0; row < runs.rows(); ++row) {
    const double risk = runs.numbers("partner_risk")[row];
    EXPECT_NEAR(risk, printed.numbers("phi_printed")[row], 0.0005);
    EXPECT_EQ(fmt::format("{:.6g} {:.6g}", risk, 100 * runs.numbers("external_share")[row]),
              fmt::format("{:.6g} {:.6g}", exact.at(row).first, exact.at(row).second));
  }
}

TEST(SlowSmallModels, MeanExternalSharesMatchQuadrature) {
  const std::vector<double> percent{0.611540, 0.798817, 1.74081, 1.81248, 1.88298, 1.98738, 2.10008,
                                    1.81968,  1.85486,  2.33045, 2.89488, 4.90679, 7.82159, 5.60133,
                                    6.74034,  9.89908,  11.6574, 11.0532, 27.8370, 27.3930};
  const Table summary = small_model_runs("couples-countries", "summary.csv");
  std::size_t country = 0;
  for (std::size_t row = 0; row < summary.rows(); ++row) {
    if (summary.column("outcome").text(row) != "external_share") continue;
    // Four standard errors of plain Monte Carlo, which a Latin hypercube improves on.
    EXPECT_NEAR(summary.numbers("mean")[row], percent.at(country++) / 100,
                4 * summary.numbers("sd")[row] / 100);
  }
  EXPECT_EQ(country, percent.size());
}

TEST(SmallModels, EachDistrictMayGiveIncidenceOrPrevalence) {
  const test::Scratch scratch;
  scratch.write("d.csv",
                "district,population_incidence,population_prevalence\nN,0.0095,\nS,,0.22\n");
  const Table runs = small_model_runs(scratch.write(
      "d.toml", "model = 'couples'\n[rows]\nfile = 'd.csv'\nlabels = ['district']\n"));
  EXPECT_THAT(runs.numbers("external_incidence"),
              testing::ElementsAre(0.0095, testing::DoubleEq(0.02)));
}

TEST(SmallModels, BehaviourMattersMostNearTheThreshold) {
  const Table runs = small_model_runs("risk-groups-threshold");
  std::vector<double> rises = runs.numbers("relative_rise");
  EXPECT_EQ(std::erase_if(rises, [](double rise) { return std::isnan(rise); }), 3U);
  EXPECT_TRUE(std::ranges::is_sorted(rises, std::greater()));
  EXPECT_NEAR(rises.front(), 9.211, 0.0005);
  EXPECT_NEAR(rises.back(), 0.066, 0.0005);
}

TEST(SmallModels, TheFiguresSpanThePublishedRanges) {
  EXPECT_DOUBLE_EQ(
      std::ranges::max(small_model_runs("couples-incidence").numbers("external_share")), 0.3125);
  const std::vector<double> factors =
      small_model_runs("homophily-grid").numbers("modification_factor");
  EXPECT_NEAR(std::ranges::min(factors), 0.742009, 5e-7);
  EXPECT_NEAR(std::ranges::max(factors), 1.51362, 5e-6);
  const std::vector<double> impacts = small_model_runs("homophily-one-way").numbers("impact");
  EXPECT_NEAR(std::ranges::min(impacts), -0.9 * 0.5 * 0.96, 1e-12);
  EXPECT_EQ(std::ranges::max(impacts), 0);
}

TEST(SmallModels, AnUndefinedResultIsAnEmptyCellWithAReason) {
  const test::Scratch scratch;
  const test::Finished run = test::run_program(
      {"run", "homophily", "--set", "serosorting=1", "--out", scratch.path("out")});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.err, test::mentions("modification_factor is undefined", "serosorting"));
  EXPECT_THAT(test::slurp(scratch.path("out/replicates.csv")), test::mentions(",0,,0.625"));
}

}  // namespace
}  // namespace epitie::cli
