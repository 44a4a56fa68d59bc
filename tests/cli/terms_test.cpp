// Network terms as a user of EpiModel first writes them.

#include "cli/written_study.hpp"

namespace epitie {
namespace {

using test::mentions;

TEST(ForeignTerms, ThatWeLackAreUnsupportedAndNotMisspelt) {
  const test::WrittenStudy study(test::small_town);
  for (const char* term : {"gwesp", "gwdegree", "triangle", "kstar", "kstar2", "esp.1", "dsp",
                           "twopath", "cycle", "gwesp.fixed", "\"gwesp(0.5, TRUE)\""}) {
    const test::Finished refused = study.run({fmt::format("network.main.{}=0.5", term)});
    EXPECT_EQ(refused.status, 2) << term;
    EXPECT_THAT(refused.err, mentions("network.main.", "is unsupported", "triangles or paths"));
    EXPECT_THAT(refused.err, testing::Not(mentions("did you mean")));
  }
  EXPECT_THAT(study.checked({"network.main.edge.ages=50"}), mentions("edge.ages", "unsupported"));
}

TEST(ForeignTerms, ThatWeHaveAreRefusedWithAKeyThatExists) {
  const test::WrittenStudy study(test::small_town);
  const std::string keys = test::run_program({"params", "network"}).out;
  const std::vector<std::pair<std::string, std::string>> twins{
      {"edges", "ties"},           {"meandeg", "mean_degree"},
      {"nodematch", "same_group"}, {"nodefactor", "mean_degree"},
      {"nodemix", "mixing"},       {"absdiff", "absolute_difference"},
      {"nodecov", "covariate"},    {"concurrent", "concurrency"},
      {"degrange", "degree"},      {"degree1", "degree"},
      {"isolates", "degree"}};
  for (const auto& [theirs, ours] : twins) {
    EXPECT_THAT(study.checked({fmt::format("network.main.{}=1", theirs)}),
                mentions(theirs, "key is `" + ours));
    EXPECT_THAT(keys, mentions("network.<layer>." + ours));
    EXPECT_THAT(keys, testing::Not(mentions("network.<layer>." + theirs)));
  }
  EXPECT_THAT(keys, testing::Not(mentions("gwesp")));
  EXPECT_THAT(study.checked({"network.main.gwes=1"}), testing::Not(mentions("gwesp")));
}

TEST(ForeignTerms, AreExplainedWhereverAKeyCanBeSet) {
  for (const char* place :
       {"network.side = { mean_degree = 0.1, duration = '1 year', gwesp = 0.5 }",
        "sweep.'network.main.gwesp' = [0.1, 0.5]", "alternatives.other.network.main.gwesp = 0.5",
        "uncertainty = { samples = 2, inputs.'network.main.gwesp'.uniform = [0, 1] }"}) {
    EXPECT_THAT(test::WrittenStudy(test::small_town + place).checked(),
                mentions("study.toml:7", "gwesp", "is unsupported"));
  }
}

/// Crossed, its groups make 225 kinds of men, and as many of women, of whom there are none.
TEST(SlowKinds, AModelOfMenWithManyGroupsRunsAndMeetsItsTargets) {
  const test::WrittenStudy study(R"(
    years = 1
    replicates = 1
    [population]
    size = 5000
    male_share = 1
    age_groups = [25, 30, 35, 45]
    attributes.origin.shares = { a = 0.5, b = 0.05, c = 0.45 }
    attributes.role.shares = { insertive = 0.2, receptive = 0.2, either = 0.6 }
    attributes.risk.shares = { q1 = 0.2, q2 = 0.2, q3 = 0.2, q4 = 0.2, q5 = 0.2 }
    [network.main]
    pairs = "any"
    mean_degree = 0.4
    duration = "900 days"
    same_group = { age_group = 0.55, origin = 0.75, role = { insertive = 0, receptive = 0 } }
    [network.once]
    pairs = "any"
    partner_rate = { q1 = "0.1 / year", q2 = "0.3 / year", q3 = "1 / year", q4 = "3 / year", q5 = "15 / year" }
    duration = "1 day"
    acts_at_start = 1)");
  const test::Finished finished = study.run();
  ASSERT_EQ(finished.status, 0) << finished.err;
  // The main layer comes first, with 1,000 ties that are nearly Poisson.
  const Table network = study.table("network");
  ASSERT_EQ(network.column("statistic").text(0), "mean_degree");
  EXPECT_NEAR(network.numbers("mean")[0], 0.4, 0.4 * 4 / std::sqrt(1000));
}

}  // namespace
}  // namespace epitie
