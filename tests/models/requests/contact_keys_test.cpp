// What a layer of contacts says of the keys of lasting ties, and what a layer of brief ties is
// told.

#include "models/requests/asked.hpp"

namespace epitie::test {
namespace {

const std::string brief_ties = R"(
  years = 2
  replicates = 1
  population.size = 300
  population.male_share = 0.5
  population.attributes.risk.shares = { high = 0.3, low = 0.7 }
  infection = { risk_per_act = 0.2, initial_prevalence = 0.2 }
  outcomes.groups = ["high"]
  [network.once]
  partner_rate.coefficient = -9
  statnet_step = "1 day"
  acts_at_start = 1
)";
const std::string one_day = "duration = '1 day'\n";
const std::string one_off = "rule = 'contacts'\n";

TEST(ContactKeys, ThoseOfLastingTiesAreRefusedWithTheReason) {
  for (const char* line : {"duration = '1 day'", "mean_degree = 0.1", "ties = 5",
                           "concurrency = 0.1", "degree = { 0 = 0.5 }", "act_rate = '1 / day'"}) {
    const std::string key = "network.once." + split(line, ' ').front();
    EXPECT_THAT(refusal([&] { early_warnings(laid({brief_ties + one_off + line})); }),
                mentions(key, "rule = \"contacts\", because"));
  }
  const auto refusal_of = [](const std::string& change) {
    return refusal([&] { early_warnings(laid({brief_ties + one_off, change})); });
  };
  EXPECT_THAT(
      refusal_of("network.main = { duration = '1 year', mean_degree = 0.5, overlap.once = 0.1 }"),
      mentions("network.main.overlap.once", "contacts"));
  EXPECT_THAT(refusal_of("network.once.acts_at_start = 0"), mentions("acts_at_start", "from 1"));
  EXPECT_THAT(refusal_of("network.once.partner_rate = 'none'"),
              mentions("network.once.partner_rate is required"));
}

TEST(ContactKeys, HarmlessOnesAreReportedAsIdle) {
  for (const char* line : {"max_degree = 2", "act_rate = '0 / day'", "exit_rate = '0.1 / year'"}) {
    EXPECT_THAT(early_warnings(laid({brief_ties + one_off + line})),
                mentions("network.once." + split(line, ' ').front(), "has no effect"));
  }
  EXPECT_EQ(early_warnings(laid({brief_ties + one_off})), "");
}

TEST(ContactKeys, ACapOfZeroKeepsAGroupOut) {
  const auto incidence = [](const std::string& cap) {
    const Results results = results_of(laid({brief_ties + one_off + cap}));
    return results.tables.at("replicates").numbers("incidence_high").at(0);
  };
  EXPECT_GT(incidence(""), 0);
  EXPECT_EQ(incidence("max_degree = { high = 0, other = 5 }"), 0);
}

TEST(ContactKeys, AnInheritedDurationIsWarnedOfAndTheRecordStillRuns) {
  const std::string base = brief_ties + one_day;
  EXPECT_EQ(early_warnings(laid({base, "network.once = { rule = 'contacts', duration = 'none' }"})),
            "");
  const Value scenario = laid({base, "network.once.rule = 'contacts'"});
  EXPECT_THAT(early_warnings(scenario), mentions("network.once.duration", "has no effect"));
  const Results first = results_of(scenario);
  const Results again = results_of(laid({first.files.at("scenario.toml")}));
  EXPECT_EQ(to_csv(again.tables.at("replicates")), to_csv(first.tables.at("replicates")));
}

TEST(ContactKeys, BriefTiesAreToldOfTheRuleUnlessTheyDependOnDegrees) {
  const auto advises = [](const std::string& keys) {
    const Results results = results_of(laid({brief_ties + keys}));
    EXPECT_THAT(results.warnings, testing::Not(testing::Contains(mentions("contacts"))));
    return results.facts.at("about").find("rule = \"contacts\"") != std::string::npos;
  };
  EXPECT_TRUE(advises(one_day));
  EXPECT_FALSE(advises(one_day + "concurrency.coefficient = -1"));
  EXPECT_FALSE(advises("duration = '1 month'"));
  EXPECT_FALSE(advises(one_off));
}

}  // namespace
}  // namespace epitie::test
