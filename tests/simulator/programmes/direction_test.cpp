// On random scenarios, in the mean: more of a good thing does no harm, and an interruption no good.

#include "simulator/programmes/realised.hpp"
#include "simulator/random_scenario.hpp"
#include "simulator/scenario_run.hpp"

namespace epitie {
namespace {

struct Direction {
  const char* name;
  const char* outcome;
  /// Each is laid over the scenario. `better` must have no more of the outcome than `worse`.
  std::string better, worse;
};

std::string art_at(const char* rule, const char* coverage) {
  return fmt::format("art = {{ rule = '{}', coverage = {} }}\n", rule, coverage);
}

const char* const broken_art = "{ years = [0, 3, 10], values = [0.4, 0.05, 0.4] }";
const std::string steady_care = "cascade = { testing_rate = '0.5 / year', suppression = 0.6 }\n";
const std::string broken_care =
    "cascade = { testing_rate = '0.5 / year', suppression = 0.6, dropout_rate = { years = [6, 9], "
    "values = ['2 / year', '0 / year'] }, start_rate = { years = [6, 9], values = ['0.5 / year', "
    "'4 / year'] } }\n";

const std::vector<Direction> directions{
    {"condoms", "infections", "network.main.condom_use = 0.7", "network.main.condom_use = 0.1"},
    {"circumcision", "infections", "circumcision.adults.coverage = 1", ""},
    {"PrEP", "infections", "prep.coverage = 0.6", "prep.coverage = 0.1"},
    {"ART", "deaths", art_at("infected", "0.8"), art_at("infected", "0.4")},
    {"ART by CD4", "deaths", art_at("cd4", "0.6"), art_at("cd4", "0.1")},
    {"a cut in ART", "deaths", art_at("infected", "0.4"), art_at("infected", broken_art)},
    {"a cut in ART", "infections", art_at("infected", "0.4"), art_at("infected", broken_art)},
    {"dropping out", "deaths", steady_care, broken_care},
    {"dropping out", "infections", steady_care, broken_care},
    {"a cut in PrEP", "infections", "prep.coverage = 0.6",
     "prep.coverage = { years = [0, 4, 9], values = [0.6, 0, 0.6] }"}};

/// The scenario loses its own programme of the kind that the change is about.
std::vector<double> outcomes_under(const test::Parts& parts, const Direction& direction,
                                   const std::string& change) {
  constexpr int replicates = 16;
  Value scenario;
  for (const std::string& part : parts) scenario.merge(test::layered_scenario({part}));
  for (const char* table : {"export", "outcomes", "costs"}) scenario.take(table);
  const bool is_care =
      direction.better.starts_with("art") || direction.better.starts_with("cascade");
  for (const char* table : {"art", "cascade"}) {
    if (is_care) scenario.take(table);
  }
  if (direction.better.starts_with("prep")) scenario.take("prep");
  if (direction.better.starts_with("circumcision")) scenario.take("circumcision");
  scenario.merge(test::layered_scenario({"years = 14\npopulation.size = 200", change}));
  const ParameterReader in(scenario);
  Plan plan = read_plan(in, Plan::Purpose::epidemic, {});
  in.finish();
  plan.prepare({});
  std::vector<double> values;
  for (int replicate = 1; replicate <= replicates; ++replicate) {
    values.push_back(test::NamedRun(plan, replicate)[direction.outcome]);
  }
  return values;
}

TEST(SlowDirections, HoldOnRandomScenarios) {
  constexpr int scenarios = 6;
  std::vector<test::Moments> overall(directions.size());
  for (int seed = 1; seed <= scenarios; ++seed) {
    const test::Parts parts = rc::gen::exec([] { return test::random_scenario(false); })(
                                  rc::Random(seed), rc::kNominalSize)
                                  .value();
    for (std::size_t i = 0; i < directions.size(); ++i) {
      const Direction& direction = directions[i];
      const std::vector<double> better = outcomes_under(parts, direction, direction.better);
      const std::vector<double> worse = outcomes_under(parts, direction, direction.worse);
      test::Moments averted;
      for (std::size_t run = 0; run < better.size(); ++run) {
        averted.add(worse[run] - better[run]);
        overall[i].add(worse[run] - better[run]);
      }
      EXPECT_GE(averted.mean(), -4 * averted.se())
          << direction.name << " and " << direction.outcome << ", in scenario " << seed;
    }
  }
  // So these runs are enough to see each effect, and would see one of the wrong sign.
  for (std::size_t i = 0; i < directions.size(); ++i) {
    EXPECT_GT(overall[i].mean(), 3 * overall[i].se())
        << directions[i].name << " and " << directions[i].outcome;
  }
}

}  // namespace
}  // namespace epitie
