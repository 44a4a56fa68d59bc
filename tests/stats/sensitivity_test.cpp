#include "stats/sensitivity.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "io/tables/table_reader.hpp"
#include "stats/distribution.hpp"
#include "stats/summary.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

TEST(RankCorrelation, MatchesRWithAndWithoutTies) {
  SKIP_WITHOUT_SHARED_DATA("statistics");
  const Table expected = read_table(test::shared_data("statistics/prcc_expected.csv"));
  ASSERT_EQ(expected.rows(), 11);
  for (std::size_t row = 0; row < expected.rows(); ++row) {
    const Table data = read_table(
        test::shared_data("statistics/prcc_" + expected.column("case").text(row) + ".csv"));
    std::vector<std::vector<double>> inputs;
    for (const Column& column : data.columns) {
      if (column.name != "y") inputs.push_back(column.numbers);
    }
    const auto input = &data.column(expected.column("input").text(row)) - data.columns.data();
    const RankCorrelation found = partial_rank_correlations(inputs, {data.numbers("y")})[0][input];
    EXPECT_NEAR(found.prcc, expected.numbers("check_prcc")[row], 1e-10);
    EXPECT_NEAR(found.p / expected.numbers("textbook_p")[row], 1, 1e-7);
  }
}

TEST(RankCorrelation, IsUndefinedForWhatIsConstant) {
  const std::vector<double> rising{1, 2, 3, 4, 5, 6, 7};
  const std::vector<double> flat(7, 3);
  const auto found = partial_rank_correlations({rising, flat}, {flat, {2, 1, 3, 4, 6, 5, missing}});
  EXPECT_TRUE(std::isnan(found[0][0].prcc));
  EXPECT_TRUE(std::isnan(found[1][1].prcc));
  EXPECT_NEAR(found[1][0].prcc, 1 - 6.0 * 4 / (6 * 35), 1e-12);  // Spearman's formula
}

TEST(Summary, MatchesRsQuantilesAndLeavesOutMissingValues) {
  const Summary summary = summarise({10, missing, 1, 4, 2});
  EXPECT_EQ(summary.n, 4);
  EXPECT_DOUBLE_EQ(summary.mean, 4.25);
  EXPECT_DOUBLE_EQ(summary.sd, std::sqrt(16.25));
  EXPECT_DOUBLE_EQ(summary.q25, 1.75);
  EXPECT_DOUBLE_EQ(summary.q975, 9.55);
}

TEST(PairedIntervals, CoverAtTheirRate) {
  constexpr int trials = 2000;
  const Distribution normal(Distribution::Family::normal, {0, 1});
  Random random(1, 1, "pairs");
  double differences = 0;
  double ratios = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<double> a;
    std::vector<double> b;
    while (a.size() < 8) {
      const double shared = normal.quantile(random.uniform());
      a.push_back(9 + 4 * shared + normal.quantile(random.uniform()));
      b.push_back(3 + shared);
    }
    differences += paired_difference(a, b).low < 6 && 6 < paired_difference(a, b).high;
    ratios += paired_ratio(a, b).low < 3 && 3 < paired_ratio(a, b).high;
  }
  EXPECT_NEAR(differences / trials, 0.95, 0.015);  // three standard errors
  EXPECT_NEAR(ratios / trials, 0.95, 0.015);
}

}  // namespace
}  // namespace epitie
