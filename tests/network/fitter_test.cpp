#include "network/closed_network.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;

std::string hundred_people(const std::string& keys) {
  return "[population]\nsize = 100\nmale_share = 0.5\nattributes.risk.shares = { high = 0.4, low = "
         "0.6 }\n"
         "[network.main]\nduration = '1 year'\n" +
         keys;
}

std::string refusal_of_fit(const std::string& toml) {
  return test::refusal([&] { return test::ClosedNetwork(toml); });
}

TEST(Bounds, NobodyConcurrentBecomesAConstraint) {
  auto counts = test::ClosedNetwork(hundred_people("pairs = 'any'\nties = 40\nconcurrency = 0"))
                    .long_run_counts(2000);
  EXPECT_NEAR(counts["ties"].mean(), 40, 0.8);
  EXPECT_EQ(counts["concurrency"].sum, 0);
}

TEST(Bounds, FiveConcurrentAmongAHundredFit) {
  auto counts = test::ClosedNetwork(hundred_people("pairs = 'any'\nties = 40\nconcurrency = 0.05"))
                    .long_run_counts(4000);
  EXPECT_NEAR(counts["ties"].mean(), 40, 0.8);
  EXPECT_NEAR(counts["concurrency"].mean(), 5, 0.1 + 3 * counts["concurrency"].se());
}

TEST(Bounds, EveryTieWithinItsGroupBecomesAConstraint) {
  auto counts =
      test::ClosedNetwork(hundred_people("ties = 40\nsame_group.risk = 1")).long_run_counts(2000);
  EXPECT_NEAR(counts["ties"].mean(), 40, 0.8);
  EXPECT_EQ(counts["same_group.risk"].sum, counts["ties"].sum);
}

TEST(Bounds, EveryoneAlwaysInExactlyOneTieIsRefused) {
  EXPECT_THAT(refusal_of_fit(hundred_people("pairs = 'any'\nties = 50\nconcurrency = 0")),
              mentions("network.main.ties = 50", "network.main.concurrency = 0", "ever single"));
}

TEST(Bounds, ImpossibleTargetsAreRefusedWithTheBoundTheyBreak) {
  // 40 ties can make at most 20 of 50 men concurrent.
  EXPECT_THAT(
      refusal_of_fit(hundred_people("ties = 40\nconcurrency = { male = 0.5, female = 0.1 }")),
      mentions("network.main.concurrency.male = 0.5", "at most 0.4,", "network.main.ties = 40"));
  EXPECT_THAT(refusal_of_fit(hundred_people("mean_degree = 3.5\nmax_degree = 3")),
              mentions("mean_degree = 3.5", "at most 3,"));
  // 60 ties need at least 5 of 50 men to have 3 each.
  EXPECT_THAT(refusal_of_fit(hundred_people("ties = 60\nmax_degree = 3\nconcurrency.male = 0.02")),
              mentions("at least 0.1,"));
}

TEST(SlowBounds, AnAgeGapThatTheAgesCannotSupplyIsRefused) {
  EXPECT_THAT(refusal_of_fit("population.size = 2000\n[network.main]\nduration = '1 "
                             "year'\nmean_degree = 0.8\nmax_degree = 1\nage_gap.mean = 20"),
              mentions("network.main.age_gap.mean = 20", "at most"));
}

TEST(Redundancy, TargetsThatFollowFromOthersAreNamed) {
  const std::string message =
      refusal_of_fit(hundred_people("mean_degree = { all = 0.8, male = 0.8 }\nconcurrency = 0.1"));
  EXPECT_THAT(message, mentions("redundant", "mean_degree.all", "mean_degree.male"));
  EXPECT_THAT(message, testing::Not(testing::HasSubstr("concurrency")));
  EXPECT_THAT(refusal_of_fit(hundred_people(
                  "mean_degree = 0.8\nconcurrency = 0.2\ndegree = { 0 = 0.45, 1 = 0.35 }")),
              mentions("redundant", "concurrency", "degree.0", "degree.1"));
  EXPECT_THAT(refusal_of_fit(hundred_people(
                  "mean_degree = 0.8\nage_gap.spread = 5\nabsolute_difference.age = 5")),
              mentions("redundant", "age_gap.spread", "absolute_difference.age"));
  EXPECT_THAT(refusal_of_fit(hundred_people("mean_degree = { all = 0.8, male = 0.9 }")),
              mentions("no network can meet", "mean_degree.male", "mean_degree.all"));
}

TEST(Fits, DoNotDependOnTheOrderOfTerms) {
  const test::ClosedNetwork one(hundred_people(
      "ties = 40\nconcurrency = { male = 0.2, female = 0.1 }\nsame_group.risk = 0.7"));
  const test::ClosedNetwork other(hundred_people(
      "same_group.risk = 0.7\nconcurrency = { female = 0.1, male = 0.2 }\nties = 40"));
  EXPECT_EQ(one.fit->coefficients, other.fit->coefficients);
}

TEST(SlowFits, MeetAMixingMatrixAndTwoJointLayers) {
  const test::ClosedNetwork model(R"(
    [population]
    size = 2000
    male_share = 0.5
    attributes.risk.shares = { high = 0.3, low = 0.7 }
    [network.main]
    duration = '3 years'
    mean_degree = 0.6
    max_degree = 1
    mixing.risk = { low = { low = 0.6, high = 0.1 }, high = { low = 0.15, high = 0.15 } }
    [network.casual]
    duration = '3 months'
    ties = 300
    overlap.main = 0.1)");
  auto counts = model.long_run_counts(2000);
  const std::map<std::string, double> targets{{"mean_degree", 600},
                                              {"mixing.risk.low.low", 360},
                                              {"mixing.risk.low.high", 60},
                                              {"mixing.risk.high.low", 90},
                                              {"ties", 300},
                                              {"overlap.main", 200}};
  for (const auto& [name, target] : targets) {
    EXPECT_NEAR(counts[name].mean(), target, target * (target < 200 ? 0.02 : 0.01)) << name;
  }
}

TEST(SlowFits, OfASampleCarryOverToALargePopulation) {
  const test::ClosedNetwork model(
      "population.size = 100000\n[network.main]\nduration = '1 year'\nmean_degree = "
      "0.9\nconcurrency = 0.1");
  auto counts = model.long_run_counts(20);
  EXPECT_NEAR(counts["mean_degree"].mean(), 45'000, 450);
  EXPECT_NEAR(counts["concurrency"].mean(), 10'000, 100);
}

}  // namespace
}  // namespace epitie
