#include <map>

#include "models/requests/asked.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

/// The names that stand for each part of a key that users name.
using Names = std::map<std::string, std::vector<std::string>>;

std::vector<std::string> spelt_keys(const std::string& pattern, const Names& names) {
  const std::size_t open = pattern.find('<');
  if (open == std::string::npos) return {pattern};
  const std::size_t close = pattern.find('>');
  const auto known = names.find(pattern.substr(open + 1, close - open - 1));
  std::vector<std::string> keys;
  for (const std::string& name :
       known != names.end() ? known->second : std::vector<std::string>{"x"}) {
    for (std::string& key :
         spelt_keys(pattern.substr(0, open) + name + pattern.substr(close + 1), names)) {
      keys.push_back(std::move(key));
    }
  }
  return keys;
}

/// Far from the present value, so that a few hundred people show the change.
std::vector<Value> other_amounts(const ParameterInfo& info, const Value* present) {
  const std::string unit = info.type == ParameterType::duration ? " years"
                           : info.type == ParameterType::rate   ? " / year"
                                                                : "";
  const double now =
      present != nullptr && present->quantity() ? present->quantity()->standard() : 0;
  std::vector<double> amounts{now * 0.4, now * 2.5, 0.4,  0.9, 3,  now - 6,
                              now + 6,   2008,      0.05, 0,   200};
  if (now > 1900) amounts = {now + 3, now - 3};
  if (info.key.ends_with("size")) amounts = {401, 300};
  std::vector<Value> values;
  for (double amount : amounts) {
    if (info.type == ParameterType::whole) amount = std::round(amount);
    if (amount == now || !info.range.contains(amount)) continue;
    values.push_back(unit.empty() ? Value(amount) : Value(fmt::format("{}{}", amount, unit)));
  }
  return values;
}

std::vector<Value> other_values(const ParameterInfo& info, const Value* present,
                                const Scratch& folder) {
  std::vector<std::string> texts;
  switch (info.type) {
    case ParameterType::flag:
      texts = {"true", "false"};
      break;
    case ParameterType::choice:
      texts = info.choices;
      break;
    case ParameterType::text:
      texts = {"22-40", "female 22-40", "susceptible", "chronic", "latent", "secondary"};
      break;
    case ParameterType::list:
      texts = {"[25]",      "[20, 25, 30]",
               "['20-29']", "['0.01 / day']",
               "[2010]",    "['3 / year', '3 / year', '3 / year', '3 / year']"};
      break;
    case ParameterType::file:
      texts = {"builtin:data/no-deaths.csv",
               folder.write("people.csv", "sex\nmale\nfemale\nfemale\n")};
      break;
    case ParameterType::table:
      texts = {"{ 18-29 = 1 }", "{ high = ['high'], low = ['low'] }",
               "{ high.high.coefficient = 2 }"};
      break;
    default:
      return other_amounts(info, present);
  }
  std::vector<Value> values;
  for (const std::string& text : texts) {
    Value value = parse_value(text, {"--set"});
    if (present == nullptr || *present != value) values.push_back(std::move(value));
  }
  return values;
}

/// The numbers of a study, without the tables that only repeat what was asked.
std::string findings_of(const Results& results) {
  std::string text;
  for (const auto& [name, table] : results.tables) {
    if (name != "outcomes" && name != "realised" && name != "tie_values") text += to_csv(table);
  }
  return text;
}

/// Whether some other value of the key changes a result or is warned of, or none is accepted.
bool is_met_or_reported(const Value& base, const Results& before, const std::string& key,
                        const std::vector<Value>& values) {
  bool accepted = false;
  for (const Value& value : values) {
    Value scenario = base;
    set_key(scenario, key, value);
    Results after;
    if (refusal([&] { after = results_of(scenario); }) != "accepted") continue;
    accepted = true;
    if (findings_of(after) != findings_of(before)) return true;
    const auto names_it = [&](const std::string& warning) {
      return warning.find(key) != std::string::npos &&
             std::ranges::count(before.warnings, warning) == 0;
    };
    if (std::ranges::any_of(after.warnings, names_it)) return true;
  }
  return !accepted;
}

/// Returns the number of keys.
std::size_t expect_keys_met(const Value& base, const Names& names) {
  const Scratch folder;
  const Results before = results_of(base);
  const study::Plan plan(base, study::find_model(base, all_models()));
  const ParameterReader reader(plan.base);
  plan.read(reader);
  Value larger = base;  // for keys that act only on rare events
  if (!plan.model.deterministic) set_key(larger, "replicates", 12);
  std::size_t tried = 0;
  for (const ParameterInfo& info : study::model_parameters(plan.model)) {
    // A limit acts only by stopping a run that passes it.
    if (info.key == "population.max_size") continue;
    for (const std::string& key : spelt_keys(info.key, names)) {
      const Value* present = reader.used().find(key);
      if (present == nullptr && info.fallback) present = &*info.fallback;
      const std::vector<Value> values = other_values(info, present, folder);
      EXPECT_FALSE(values.empty()) << "there is no other value to try for " << key;
      EXPECT_TRUE(is_met_or_reported(base, before, key, values) ||
                  is_met_or_reported(larger, results_of(larger), key, values))
          << key << " does nothing, in silence";
      ++tried;
    }
  }
  return tried;
}

void expect_every_key_met(const std::string& changes, Names names = {}) {
  names.insert({{"layer", {"main"}},
                {"attribute", {"risk"}},
                {"level", {"high"}},
                {"category", {"risk"}},
                {"number", {"age"}},
                {"degrees", {"1"}},
                {"other layer", {"main"}}});
  EXPECT_GT(expect_keys_met(laid({small_epidemic, changes}), names), 200);
}

TEST(SlowEveryKey, ActsOrIsNamedInTheSmallModels) {
  for (const char* name : {"couples", "homophily", "risk-groups"}) {
    EXPECT_GT(expect_keys_met(load_scenario(name), {}), 5) << name;
  }
  expect_keys_met(laid({"model = 'couples'\ngiven_partner_risk = 0.1"}), {});
}

TEST(SlowEveryKey, ActsOrIsNamedWithArtByCoverage) {
  expect_every_key_met(R"(
    art.coverage = 0.6
    circumcision = { coverage = 0.3, adults.coverage = 0.6 }
    prep = { coverage = 0.3, adherence = 0.6 }
    costs = { art = 100, prep = 50 })");
}

TEST(SlowEveryKey, ActsOrIsNamedWithTheCascadeInAClosedPopulation) {
  expect_every_key_met(R"(
    population.turnover = "closed"
    cascade = { testing_rate = "0.2 / year", dropout_rate = "0.2 / year" }
    prep.long_acting.coverage = 0.3
    commercial_sex.client_rate = "2 / year")");
}

TEST(SlowEveryKey, ActsOrIsNamedInATrial) {
  expect_every_key_met(R"(
    years = 10
    population.turnover = "constant"
    prep.efficacy = 0.2
    trial = { burn_in_runs = 1, eligible = "all", coverage = 0.9 })");
}

TEST(SlowEveryKey, ActsOrIsNamedWithNoProgramme) { expect_every_key_met(""); }

TEST(SlowEveryKey, ActsOrIsNamedInATrialOfCircumcisionWithStagesAndTheCascade) {
  expect_every_key_met(R"(
    years = 5
    hiv = { risk = "none", course = "stages" }
    cascade.testing_rate = "0.2 / year"
    costs.art = 100
    circumcision.efficacy = 0.1
    coinfections.syphilis = { preset = "syphilis", initial_prevalence = 0.3 }
    trial = { burn_in_runs = 1, intervention = "circumcision", coverage = 0.9, adherence = 0.8 })",
                       {{"infection", {"syphilis"}}, {"stage", {"early", "latent"}}});
}

TEST(SlowEveryKey, ActsOrIsNamedWithASimpleInfection) {
  expect_every_key_met(R"(
    hiv = "none"
    infection = { risk_per_act = 0.005, initial_prevalence = 0.2 })");
}

TEST(SlowEveryKey, ActsOrIsNamedWithOneOffContacts) {
  expect_every_key_met(R"(
    years = 6
    step = "3 months"
    population.size = 250
    cascade.testing_rate = "0.3 / year"
    network.main = "none"
    network.once = { rule = "contacts", partner_rate = "20 / year", acts_at_start = 5 })",
                       {{"layer", {"once"}}, {"other layer", {"once"}}});
}

TEST(SlowEveryKey, ActsOrIsNamedWithCoinfectionsOnLayersByQuota) {
  expect_every_key_met(
      R"(
    step = "1 month"
    population = { size = 300, turnover = "constant" }
    hiv = { risk = "none", course = "stages", stages.acute.duration = "3 months" }
    art.coverage = 0.3
    network.main = "none"
    network.steady = { rule = "share", share = 0.6, duration = "3 years" }
    coinfections.hsv2 = { preset = "hsv2", initial_prevalence = 0.3 }
    coinfections.malaria.preset = "malaria"
    cofactors = { hsv2.susceptibility = 3, malaria.infectiousness = 2 }
    [network.casual]
    rule = "allowance"
    duration = "6 months"
    allowance = { female = { shape = 3, scale = 0.5 }, male = { shape = 1, scale = 2 } })",
      {{"layer", {"steady", "casual"}},
       {"infection", {"hsv2", "malaria"}},
       {"stage", {"chronic", "infected"}}});
}

}  // namespace
}  // namespace epitie::test
