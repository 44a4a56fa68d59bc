// What must hold in any run, checked on random small scenarios.

#include <rapidcheck.h>

#include <set>

#include "models/network/simulated.hpp"
#include "models/network/simulation.hpp"

namespace epitie {
namespace {

using test::Simulated;

template <typename T>
T one_of(const std::vector<T>& choices) {
  return *rc::gen::elementOf(choices);
}

/// The extremes are among the choices: 2 people, one sex, no ties, everyone infected, dying out.
std::string random_changes() {
  using Texts = std::vector<std::string>;
  std::string text = "years = 45\nexport = { ties = true, people = true, transmissions = true }\n";
  text += one_of<std::string>({"step = '30 days'\n", "step = '1 year'\n"});
  text += fmt::format("[population]\nsize = {}\nmale_share = {}\n", one_of<int>({2, 7, 120}),
                      one_of<double>({0, 0.4, 0.5, 1}));
  text += one_of(Texts{"turnover = 'closed'", "turnover = 'constant'", "entry_rate = '0 / year'",
                       "entry_rate = '0.05 / year'"});
  text += fmt::format("\n[hiv]\ninitial_prevalence = {}\n", one_of<double>({0, 0.3, 1}));
  text += one_of(Texts{"", "[cascade]\ntesting_rate = '1 / year'\ndropout_rate = '1 / year'\n",
                       "[art]\nrule = 'infected'\n",
                       "[art]\nfull_adherers = 0\ncoverage = { 18-29 = 1 "
                       "}\n[cascade]\ndropout_rate = '0.2 / year'\n"});
  text +=
      one_of(Texts{"", "[prep]\ncoverage = 0.7\neligible = '20-30'\nlong_acting.coverage = 0.7\n",
                   "[circumcision.adults]\ncoverage.25-34 = 1\n"});
  text +=
      fmt::format("[network.main]\nmean_degree.coefficient = {}\n", one_of<double>({-40, -6, -4}));
  text += one_of(Texts{"", "max_degree = { other = 2, '30+' = 1 }\n", "eligible = '22-40'\n",
                       "serosorting = 0.8\n"});
  return text + one_of(Texts{"",
                             "[network.casual]\npairs = 'any'\nmean_degree.coefficient = "
                             "-5\ncoefficient_size = 120\nduration = '1 month'\nacts_at_start = 2\n"
                             "covariate.age.coefficient = 0.01\noverlap.main.coefficient = -1\n"});
}

void check_state(const Plan& plan, const World& world) {
  std::array<double, 2> infected{};
  double on_art = 0;
  double on_prep = 0;
  std::size_t ends = 0;
  world.people.for_each([&](PersonId person) {
    const Health health = world.health(person);
    infected[world.people.male(person) ? 1 : 0] += health.infected;
    on_art += health.on_art;
    on_prep += health.on_prep;
    RC_ASSERT(!(health.infected ? health.on_prep : health.diagnosed));
    ends += world.network.degree(person);
    for (std::size_t layer = 0; layer < plan.network.layers.size(); ++layer) {
      RC_ASSERT(world.network.degree(person, layer) <=
                world.value_for(plan.network.layers[layer].max_degree, person));
    }
  });
  RC_ASSERT(infected == world.totals.infected);
  RC_ASSERT(on_art == world.totals.on_art[0] + world.totals.on_art[1]);
  RC_ASSERT(on_prep == world.totals.on_prep[0] + world.totals.on_prep[1]);

  std::set<std::array<PersonId, 3>> pairs;
  std::vector<double> sums(plan.network.statistics.size());
  world.network.for_each_tie([&](const Tie& tie) {
    RC_ASSERT(world.people.present(tie.first) && world.people.present(tie.second) &&
              tie.first != tie.second);
    const Traits one = world.traits(tie.first);
    const Traits other = world.traits(tie.second);
    RC_ASSERT(plan.network.layers[tie.layer].permits(one, other));
    RC_ASSERT(
        pairs.insert({tie.layer, std::min(tie.first, tie.second), std::max(tie.first, tie.second)})
            .second);
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const Statistic& statistic = plan.network.statistics[i];
      if (statistic.layer != tie.layer || !statistic.of_tie) continue;
      sums[i] += statistic.of_tie(one, other) *
                 (statistic.numeric ? statistic.numeric->of(one.age, other.age) : 1);
    }
  });
  RC_ASSERT(ends == 2 * pairs.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (plan.network.statistics[i].of_tie)
      RC_ASSERT(std::abs(sums[i] - world.network.count(i)) < 1e-6);
  }
}

std::size_t ties_at(const Table& ties, double time, double from = missing, double to = missing) {
  const std::vector<double>& starts = ties.numbers("start");
  const std::vector<double>& ends = ties.numbers("end");
  const std::vector<double>& firsts = ties.numbers("from");
  const std::vector<double>& seconds = ties.numbers("to");
  std::size_t count = 0;
  for (std::size_t row = 0; row < starts.size(); ++row) {
    const bool theirs =
        std::isnan(from) || std::minmax(firsts[row], seconds[row]) == std::minmax(from, to);
    count += theirs && starts[row] <= time && time < ends[row] ? 1 : 0;
  }
  return count;
}

void check_history(const Run& run, const World& world, std::size_t initial) {
  const Table& people = run.details.at("people");
  const std::vector<double>& exits = people.numbers("exit");
  RC_ASSERT(people.rows() >= initial);
  RC_ASSERT(static_cast<std::size_t>(std::count_if(exits.begin(), exits.end(), [](double time) {
              return std::isnan(time);
            })) == world.people.size());
  const Table& transmissions = run.details.at("transmissions");
  double passed_on = 0;
  for (std::size_t row = 0; row < transmissions.rows(); ++row) {
    if (transmissions.column("stage").text(row) == "seed") continue;
    const double source = transmissions.numbers("from")[row];
    const double time = transmissions.numbers("time")[row];
    RC_ASSERT(people.numbers("infected").at(static_cast<std::size_t>(source) - 1) <= time);
    RC_ASSERT(ties_at(run.details.at("ties"), time, source, transmissions.numbers("to")[row]) > 0U);
    ++passed_on;
  }
  RC_ASSERT(passed_on == world.totals.infections[0] + world.totals.infections[1]);
}

TEST(AnyRun, BalancesItsCountsKeepsItsConstraintsAndCanBeReplayedFromItsExports) {
  EXPECT_TRUE(rc::check([] {
    const std::string changes = random_changes();
    RC_LOG() << changes;
    const Simulated scenario(test::quick_epidemic, changes, 0);
    const Plan& plan = scenario.plan();
    Simulation simulation(plan, 1, *rc::gen::inRange(1, 1000));
    const World& world = simulation.world();
    std::map<double, std::size_t> ties;
    const std::size_t steps = plan.steps_before(plan.horizon);
    for (std::size_t step = 1; step < steps; step += steps / 12) {
      simulation.run_steps(step, scenario.context);
      check_state(plan, world);
      for (std::size_t layer = 0; layer < world.network.layers(); ++layer)
        ties[world.now] += world.network.ties(layer);
    }
    const epitie::Run run = simulation.finish(scenario.context);
    check_history(run, world, plan.population->size);
    for (const auto& [time, count] : ties)
      RC_ASSERT(ties_at(run.details.at("ties"), time) == count);
    RC_ASSERT(run.outcomes.size() == scenario.setup->outcomes().size());
    RC_ASSERT(run.series.size() ==
              scenario.setup->series_outcomes().size() * scenario.setup->series_years().size());
  }));
}

}  // namespace
}  // namespace epitie
