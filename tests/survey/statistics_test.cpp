#include <rapidcheck.h>

#include <cmath>
#include <map>

#include "core/random.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"
#include "survey/analyses/durations.hpp"
#include "survey/analyses/means.hpp"
#include "tables.hpp"

namespace epitie::survey {
namespace {

using test::mentions;

TEST(SurveyMeans, MatchRsSurveyPackage) {
  SKIP_WITHOUT_SHARED_DATA("statistics");
  const std::map<std::string, MeanOptions> designs{
      {"apiclus1_nofpc", {.cluster = "dnum"}},
      {"apistrat_nofpc", {.strata = "stype"}},
      {"apistrat_strata_and_district_clusters", {.strata = "stype", .cluster = "dnum"}}};
  const Table r = read_table(test::shared_data("statistics/svy_expected.csv"));
  int compared = 0;
  for (std::size_t row = 0; row < r.rows(); ++row) {
    const std::string design = r.column("design").text(row);
    if (!designs.contains(design)) continue;
    MeanOptions options = designs.at(design);
    options.of = r.column("variable").text(row);
    options.weight = "pw";
    if (r.column("domain").text(row) != "all") options.by = "sch_wide";
    const Table data =
        read_table(test::shared_data("statistics/svy_" + design.substr(0, 8) + ".csv"));
    const Table ours = means(data, options).tables.at("means");
    for (const char* name : {"n", "mean", "se"}) {
      EXPECT_NEAR(ours.numbers(name).back() / r.numbers(name)[row], 1, 1e-10) << design << name;
    }
    if (options.of == "sch_wide") {
      EXPECT_NEAR(ours.numbers("low")[0], r.numbers("logit_lo95")[row], 1e-6);
      EXPECT_NEAR(ours.numbers("high")[0], r.numbers("logit_hi95")[row], 1e-6);
    }
    ++compared;
  }
  EXPECT_EQ(compared, 12);
}

TEST(SurveyMeans, ALonelyClusterIsComparedWithTheOverallMean) {
  // Scores are (y - 4) / 3. Stratum a gives 2 * 2 * (1/3)^2, and b gives (4/3)^2.
  const Results results =
      means(parse_table("y,s\n1,a\n3,a\n8,b\n", "f"), {.of = "y", .strata = "s"});
  EXPECT_NEAR(results.tables.at("means").numbers("se")[0], std::sqrt(20.0 / 9), 1e-12);
  EXPECT_THAT(results.warnings, testing::ElementsAre(mentions("single cluster")));
}

TEST(SurveyMeans, WithNoDesignTheErrorIsTheTextbookOne) {
  EXPECT_TRUE(rc::check([](const std::vector<std::int8_t>& values) {
    RC_PRE(values.size() > 1);
    Table data({"y"});
    double sum = 0;
    double squares = 0;
    for (const double value : values) {
      data.add_row({value});
      sum += value;
      squares += value * value;
    }
    const auto n = static_cast<double>(values.size());
    const double se = means(data, {.of = "y"}).tables.at("means").numbers("se")[0];
    RC_ASSERT(std::abs(se * se - (squares - sum * sum / n) / (n - 1) / n) < 1e-8);
  }));
}

TEST(SurveyMeans, GapsAreCountedAndBadWeightsRefused) {
  const Table data = parse_table("y,w,v\nyes,3,1\nno,1,-1\n,1,1\n", "f.csv");
  const Results results = means(data, {.of = "y", .weight = "w"});
  EXPECT_EQ(results.tables.at("means").numbers("mean")[0], 0.75);
  EXPECT_THAT(results.warnings, testing::ElementsAre(mentions("\"y\": 1", "line 4")));
  EXPECT_THAT(test::refusal([&] { means(data, {.of = "y", .weight = "v"}); }),
              mentions("f.csv, line 3", "\"-1\""));
}

TEST(SurveyDurations, BothConstantHazardMeansRecoverATruncatedExponential) {
  Random random(1, 1, "durations");
  Table data({"time", "ended", "entry"});
  while (data.rows() < 4000) {
    const double age = 4000 * random.uniform();
    const double length = 300 * random.exponential();
    const double entry = std::max(0.0, age - 365);
    if (length > entry) data.add_row({std::min(age, length), length < age ? 1.0 : 0.0, entry});
  }
  const Table found = durations(data, {"time", "ended", "entry"}).tables.at("durations");
  test::expect_recovered(found, "mean_by_likelihood", 300);
  EXPECT_LT(test::value_of(found, "mean_by_percentile", "low"), 300);
  EXPECT_GT(test::value_of(found, "mean_by_percentile", "high"), 300);
  const Table naive = durations(data, {"time", "ended"}).tables.at("durations");
  EXPECT_GT(test::value_of(naive, "mean_by_likelihood", "low"), 400);
}

TEST(SurveyDurations, ImpossibleRowsAreRefused) {
  const Table data = parse_table("t,e,code,from\n5,1,2,6\n", "f.csv");
  EXPECT_THAT(test::refusal([&] { durations(data, {"t", "code"}); }), mentions("line 2", "1 or 0"));
  EXPECT_THAT(test::refusal([&] { durations(data, {"t", "e", "from"}); }), mentions("at most"));
}

}  // namespace
}  // namespace epitie::survey
