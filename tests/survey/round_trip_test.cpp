#include <algorithm>
#include <cmath>
#include <map>

#include "interviewer.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "survey/analyses/dilution.hpp"
#include "survey/targets/targets.hpp"
#include "tables.hpp"

namespace epitie::survey {
namespace {

using test::expect_recovered;

Table interviewed_targets(const test::History& history, double share, bool asks_ongoing) {
  Random random(1, 1, "interviews");
  const test::Questionnaire answers = test::interview(history, share, asks_ongoing, random);
  return targets(answers.respondents, answers.partnerships, {.scenario = false})
      .tables.at("targets");
}

Run run_network(const std::string& text) {
  Value scenario = parse_scenario(text, {"scenario.toml", "."});
  for (const char* key : {"model", "seed", "replicates"}) scenario.take(key);
  const std::vector<Model> models = all_models();
  const auto network = [](const Model& model) { return model.name == "network"; };
  const ParameterReader reader(scenario);
  const auto setup = std::find_if(models.begin(), models.end(), network)->read(reader);
  reader.finish();
  Cache cache;
  setup->prepare({.cache = &cache});
  return setup->run({.cache = &cache}, 1);
}

/// Twenty years of the simulator, with people entering, ageing out and dying.
test::History simulated_history() {
  const Run run = run_network(R"(
    years = 20
    population = { size = 20000, male_share = 0.48 }
    export = { ties = true, people = true }
    [network.main]
    mean_degree = 0.8
    duration = "700 days"
    max_degree = 3
    concurrency = { male = 0.16, female = 0.05 }
    age_gap = { centre = 4, mean = 4, spread = 4 }
    hold = "targets"
  )");
  const Table& people = run.details.at("people");
  const Table& ties = run.details.at("ties");
  test::History history;
  std::map<double, std::size_t> index;
  for (std::size_t row = 0; row < people.rows(); ++row) {
    index[people.numbers("id")[row]] = row;
    history.people.push_back({people.column("sex").text(row) == "male",
                              people.numbers("birth")[row], people.column("exit").is_missing(row)});
  }
  for (std::size_t row = 0; row < ties.rows(); ++row) {
    test::History::Tie tie{index.at(ties.numbers("from")[row]), index.at(ties.numbers("to")[row]),
                           ties.numbers("start")[row], ties.numbers("end")[row]};
    if (!history.people[tie.man].male) std::swap(tie.man, tie.woman);
    history.now = std::max(history.now, tie.end);
    if (ties.numbers("end_censored")[row] == 1) tie.end = infinity;
    history.ties.push_back(tie);
  }
  return history;
}

TEST(SlowRoundTrip, InterviewsOfTheSimulatorGiveBackItsTargets) {
  const test::History history = simulated_history();
  for (const bool asks_ongoing : {true, false}) {
    SCOPED_TRACE(asks_ongoing ? "asked whether ties go on" : "counted six months back");
    const Table found = interviewed_targets(history, 0.2, asks_ongoing);
    expect_recovered(found, "mean_degree", 0.8);
    expect_recovered(found, "concurrency_male", 0.16);
    expect_recovered(found, "concurrency_female", 0.05, 0.12);
    expect_recovered(found, "age_gap", 4);
    expect_recovered(found, "age_gap_spread", 4);
    expect_recovered(found, "duration_days", 700);
    expect_recovered(found, "male_share", 0.48);
  }

  Random random(1, 1, "calendars");
  test::History sampled = history;
  for (test::History::Person& person : sampled.people) person.present &= random.chance(0.12);
  const Results results = dilution(test::act_calendar(sampled, 0.4, random));
  expect_recovered(results.tables.at("dilution"), "dilution", 0.4);
}

TEST(SlowRoundTrip, ShortTiesAreRecoveredThoughManyListsAreFull) {
  // Half a tie at a time, of three months each: one in four has more than three partners a year.
  Random random(1, 1, "history");
  const test::History history = test::invented_history({30'000, 2, 0.25}, random);
  const Table found = interviewed_targets(history, 0.1, true);
  expect_recovered(found, "mean_degree", 0.5);
  expect_recovered(found, "concurrency_male", 1 - 1.5 * std::exp(-0.5));
  expect_recovered(found, "duration_days", 0.25 * 365, 0.03);
}

}  // namespace
}  // namespace epitie::survey
