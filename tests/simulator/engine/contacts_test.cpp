// One-off contacts, against exact rates, the logistic curve and one-day ties.

#include <map>
#include <set>

#include "models/simulator/shared_history.hpp"
#include "simulator/engine/contagion.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"
#include "simulator/programmes/realised.hpp"

namespace epitie {
namespace {

using test::mentions;
using test::Moments;
using test::Simulated;

template <typename Kind>
ModuleReader reader_of(const std::string& name, const std::vector<std::string>& outcomes = {},
                       ModulePlan::Phase phase = ModulePlan::Phase::rest) {
  return [=](const ModuleInputs& /*inputs*/) {
    ModulePlan plan{.name = name, .make = [] { return std::make_unique<Kind>(); }, .phase = phase};
    for (const std::string& outcome : outcomes) plan.outcomes.push_back({outcome});
    return plan;
  };
}

Simulated with_modules(const std::string& base, const std::string& changes, int replicates,
                       const std::vector<ModuleReader>& modules) {
  return {base, changes, replicates, Plan::Purpose::epidemic, modules};
}

double logistic(double start, double exposure) {
  return 1 / (1 + (1 / start - 1) * std::exp(-exposure));
}

/// Each of 2,000 men meets each of 2,000 women at a rate of 0.002: four contacts a year.
const std::string four_a_year = R"(
  start_year = 2020
  years = 2
  population = { size = 4000, male_share = 0.5, turnover = "closed" }
  infection = { risk_per_act = 0.5, initial_prevalence = 0.05 }
  [network.once]
  rule = "contacts"
  partner_rate.coefficient = -6.214608
  condom_use = 0
)";

void expect_near(const Moments& seen, double expected) {
  EXPECT_NEAR(seen.mean(), expected, 4 * seen.se());
}

TEST(Contacts, GiveTheLogisticCurve) {
  expect_near(Simulated(four_a_year, "", 60).series("prevalence", 2), logistic(0.05, 4));
  const Simulated several(four_a_year, R"(
    network.once = { acts_at_start = 3, condom_use = 0.5 }
    acts.condom_efficacy = 0.8
    years = 1)",
                          60);
  expect_near(several.series("prevalence", 1), logistic(0.05, 4 * (1 - std::pow(0.7, 3))));
}

TEST(Contacts, SettleAtTheEndemicLevelOfAnInfectionThatClears) {
  const Simulated runs(four_a_year, R"(
    years = 6
    infection = { recovery_rate = "1 / year", initial_prevalence = 0.5 }
    network.once = { pairs = "any", partner_rate.coefficient = -6.907505 })",
                       20);
  expect_near(runs.series("prevalence", 6), 0.5);
}

/// As a module of release 0.1.0 is, it knows nothing of contacts. Men are twice as easily infected.
class OwnCourse : public Copyable<OwnCourse, HivCourse> {
 public:
  double exposure(World& world, PersonId source, PersonId target, double factor) override {
    return factor * bound(world, source, target).risk;
  }
  RiskBound bound(World& world, PersonId /*source*/, PersonId target) override {
    return {world.people.male(target) ? 0.4 : 0.2};
  }
  std::string_view stage(World& /*world*/, PersonId /*person*/) override { return "own"; }
};

/// Likewise. It starts in those who have HIV, and always passes.
class Rumour : public Copyable<Rumour, Contagion> {
 public:
  void start(World& world) override {
    world.people.for_each([&](PersonId person) { knows_[person] = world.is_infected(person); });
  }
  void infected(World& /*world*/, const Infection& infection) override {
    if (infection.seeded) knows_[infection.target] = 1;
  }
  void measure(World& world, std::span<double> outcomes) override {
    outcomes[0] = outcomes[1] = 0;
    world.people.for_each([&](PersonId person) {
      outcomes[0] += knows_[person] / static_cast<double>(world.people.size());
      outcomes[1] += world.is_infected(person) && knows_[person] == 0 ? 1 : 0;
    });
  }

 private:
  PersonId source_in(const World& /*world*/, const Tie& tie) const override {
    if (knows_.get(tie.first) == knows_.get(tie.second)) return nobody;
    return knows_.get(tie.first) != 0 ? tie.first : tie.second;
  }
  double risk(World& /*world*/, PersonId /*source*/, PersonId /*target*/) override { return 1; }
  RiskBound risk_bound(World& /*world*/, PersonId /*source*/, PersonId /*target*/) override {
    return {1};
  }
  void transmit(World& world, const Tie& tie, PersonId source) override {
    knows_[tie.partner_of(source)] = 1;
    restart_clocks(world, tie.partner_of(source));
  }

  PerPerson<int> knows_;
};

TEST(SlowContacts, CarryAModulesOwnCourse) {
  const Simulated runs = with_modules(four_a_year, "", 40,
                                      {reader_of<OwnCourse>("own", {}, ModulePlan::Phase::course)});
  double men = 0.05;
  double women = 0.05;
  for (int step = 0; step < 20'000; ++step) {
    const double before = men;
    men += 1e-4 * 4 * 0.4 * women * (1 - men);
    women += 1e-4 * 4 * 0.2 * before * (1 - women);
  }
  expect_near(runs.series("prevalence_male", 2), men);
  expect_near(runs.series("prevalence_female", 2), women);
}

TEST(SlowContacts, CarryAModulesOwnContagionInTheSameContactsAsHiv) {
  const Simulated runs = with_modules(four_a_year, "years = 1", 40,
                                      {reader_of<Rumour>("rumour", {"knows", "hiv_alone"})});
  expect_near(runs.outcome("knows"), logistic(0.05, 4));
  expect_near(runs.series("prevalence", 1), logistic(0.05, 2));
  EXPECT_EQ(runs.outcome("hiv_alone").mean(), 0);
}

/// With `statnet_step`, its coefficient gives one-day ties and contacts the same rate.
const std::string busy_town = R"(
  start_year = 2000
  years = 6
  [population]
  size = 500
  male_share = 0.5
  entry_rate = "0.1 / year"
  attributes.risk.shares = { high = 0.3, low = 0.7 }
  [network.paid]
  eligible = "20-44"
  statnet_step = "1 day"
  coefficient_size = 300
  partner_rate = { all.coefficient = -8.3, high.coefficient = 0.7 }
  same_group.risk.coefficient = 0.5
  age_gap = { centre = 5, spread.coefficient = -0.2 }
  acts_at_start = 2
  condom_use = { high = { years = [2001, 2005], values = [0.9, 0.1], shape = "ramp" }, other = 0.3 }
  [hiv]
  initial_prevalence = 0.15
  [circumcision]
  coverage = 0.5
  [prep]
  coverage = { years = [2003], values = [0.4] }
  [art]
  rule = "infected"
  coverage = { years = [2002], values = [0.4] }
  [cascade]
  dropout_rate = "0.5 / year"
  [coinfections.clap]
  initial_prevalence = 0.2
  stages.acute = { duration = "6 months", next = "susceptible", risk_per_act = 0.2 }
  [cofactors]
  clap = { infectiousness = 2, susceptibility = 3 }
  [outcomes]
  groups = ["high", "female 18-27"]
)";
const std::string by_cd4 = "hiv.risk.intercept = -5.3\n";
const std::string by_stages = R"(
  hiv = { course = "stages", stages = { acute.duration = "3 months", chronic.risk_per_act = 0.03 } }
  coinfections = { timing = "steps", condoms = "per-step" }
)";
const std::string as_contacts = "network.paid.rule = 'contacts'\n";

TEST(SlowContacts, SpreadHivAndACoinfectionAsOneDayTiesDo) {
  for (const std::string& course : {by_cd4, by_stages}) {
    const Simulated ties(busy_town, course + "network.paid.duration = '1 day'", 60);
    const Simulated contacts(busy_town, course + as_contacts, 120);
    EXPECT_GT(contacts.outcome("infections").mean(), 40);
    for (const char* name :
         {"infections", "prevalence_male", "prevalence_female", "prevalence_high",
          "prevalence_female_18_27", "clap_prevalence", "attributable_clap"}) {
      EXPECT_NEAR(contacts.outcome(name).mean(), ties.outcome(name).mean(),
                  test::tolerance(contacts.outcome(name), ties.outcome(name)))
          << name << course;
    }
  }
}

TEST(Contacts, AreExportedWithEachInfectionAndWithoutChangingAny) {
  const std::string transmissions = by_cd4 + as_contacts + "export.transmissions = true\n";
  const Simulated plain(busy_town, transmissions);
  const Simulated exported(busy_town, transmissions + "export.ties = true");
  EXPECT_EQ(test::spelt_out(exported.runs[0].series), test::spelt_out(plain.runs[0].series));
  const Table& ties = exported.runs[0].details.at("ties");
  EXPECT_EQ(ties.numbers("start"), ties.numbers("end"));
  std::set<std::array<double, 3>> made;
  for (std::size_t row = 0; row < ties.rows(); ++row) {
    const auto [one, other] = std::minmax(ties.numbers("from")[row], ties.numbers("to")[row]);
    EXPECT_TRUE(made.insert({one, other, ties.numbers("start")[row]}).second);
  }
  const Table& passed = plain.runs[0].details.at("transmissions");
  double found = 0;
  for (std::size_t row = 0; row < passed.rows(); ++row) {
    if (passed.column("layer").text(row) != "paid") continue;
    const auto [one, other] = std::minmax(passed.numbers("from")[row], passed.numbers("to")[row]);
    found += made.contains({one, other, passed.numbers("time")[row]}) ? 1 : 0;
  }
  EXPECT_GT(found, 10);
  EXPECT_EQ(found, plain.outcome("infections").mean());
}

/// Counts contacts of several sorts, less what the rates of all pairs at a random time in each step
/// would give. It also moves people between groups.
class ContactAudit : public Copyable<ContactAudit> {
 public:
  static constexpr std::size_t sorts = 6;

  Interests interests() const override { return {.contacts = true}; }
  void begin_step(World& world, double years) override {
    years_ = years;
    schedule(world, world.now + random().uniform() * years, 0);
    schedule(world, world.now + random().uniform() * years, 1);
  }
  void contact_made(World& world, const Tie& contact) override {
    const Traits man = world.traits(contact.first);
    const Traits woman = world.traits(contact.second);
    EXPECT_TRUE(man.male() && !woman.male() && is_eligible(man) && is_eligible(woman));
    add(man, woman, 1, seen_);
  }
  void on_event(World& world, const Event& event) override {
    std::array<std::vector<Traits>, 2> sexes;
    world.people.for_each([&](PersonId person) {
      if (event.kind == 1 && random().chance(0.05)) world.set_level(person, 1, random().below(2));
      const Traits traits = world.traits(person);
      if (is_eligible(traits)) sexes[traits.male() ? 1 : 0].push_back(traits);
    });
    if (event.kind == 1) return;
    const auto eligible = static_cast<double>(sexes[0].size() + sexes[1].size());
    for (const Traits& man : sexes[1]) {
      for (const Traits& woman : sexes[0]) {
        const double score =
            -1.5 + 0.6 * (high(man) + high(woman)) + 0.8 * (high(man) == high(woman)) +
            -0.5 * ((man.age < 30) + (woman.age < 30)) - 0.3 * std::abs(man.age - woman.age - 4) +
            0.2 * (std::sqrt(man.age) + std::sqrt(woman.age));
        add(man, woman, std::exp(score) * 20 / eligible * years_, expected_);
      }
    }
  }
  void measure(World& /*world*/, std::span<double> outcomes) override {
    for (std::size_t sort = 0; sort < sorts; ++sort) outcomes[sort] = seen_[sort] / expected_[sort];
  }

 private:
  static bool is_eligible(const Traits& one) { return one.age >= 20 && one.age < 45; }
  static int high(const Traits& one) { return level_of(one.levels, 1) == 0 ? 1 : 0; }
  static void add(const Traits& man, const Traits& woman, double count,
                  std::array<double, sorts>& sums) {
    sums[0] += count;
    sums[1] += high(man) != high(woman) ? count : 0;
    sums[2] += high(woman) * count;
    sums[3] += man.age < woman.age ? count : 0;
    sums[4] += woman.age < 22 ? count : 0;
    sums[5] += man.age > 42 ? count : 0;
  }

  std::array<double, sorts> seen_{}, expected_{};
  double years_ = 0;
};

TEST(SlowContacts, ComeAtEachPairsRateWhilePeopleEnterAgeChangeGroupAndLeave) {
  const std::vector<std::string> sorts{"all", "mixed", "high", "older_wife", "young", "old"};
  // Most contacts pass on some infection, so every channel has its share of them.
  const Simulated runs = with_modules(R"(
    years = 20
    step = "3 months"
    infection = { risk_per_act = 0.8, initial_prevalence = 0.5, recovery_rate = "4 / year" }
    [population]
    size = 80
    male_share = 0.5
    entry_rate = "0.05 / year"
    attributes.risk.shares = { high = 0.3, low = 0.7 }
    [coinfections.clap]
    initial_prevalence = 0.5
    entry_prevalence = 0.5
    stages.acute = { duration = "3 months", next = "susceptible", risk_per_act = 0.8 }
    [network.once]
    rule = "contacts"
    eligible = "20-44"
    coefficient_size = 20
    partner_rate = { all.coefficient = -1.5, high.coefficient = 0.6, "18-29".coefficient = -0.5 }
    same_group.risk.coefficient = 0.8
    age_gap = { centre = 4, spread.coefficient = -0.3 }
    covariate.sqrt_age.coefficient = 0.2
    condom_use = 0)",
                                      "", 20, {reader_of<ContactAudit>("audit", sorts)});
  EXPECT_GT(runs.outcome("infections").mean(), 1000);
  for (const std::string& sort : sorts) {
    EXPECT_NEAR(runs.outcome(sort).mean(), 1, 4 * runs.outcome(sort).se()) << sort;
    EXPECT_LT(runs.outcome(sort).se(), 0.02) << sort;
  }
}

TEST(Contacts, CountAsPartners) {
  const Simulated counted(four_a_year, "outcomes.partners = true");
  EXPECT_NEAR(counted.outcome("partners_per_year_male").mean(), 4, 4 * std::sqrt(4.0 / 2000));
  const Simulated diagnosed(four_a_year, "", 1, Plan::Purpose::diagnosis);
  EXPECT_NEAR(diagnosed.outcome("lifetime_partners_female").mean(), 4 * 37,
              4 * 37 * std::sqrt(4.0 / 2000 / 2));
  // Those reached grow as an infection that always passes: by a factor of up to exp(4).
  EXPECT_NEAR(diagnosed.outcome("forward_reachable").mean(), std::exp(4), 4 * std::exp(4) / 16);
}

const std::string by_targets = R"(
  start_year = 2020
  years = 3
  population.size = 4000
  population.male_share = 0.5
  population.turnover = "closed"
  population.attributes.risk.shares = { high = 0.3, low = 0.7 }
  infection = { risk_per_act = 0.5, initial_prevalence = 0.01 }
  network.once = { rule = "contacts", condom_use = 0 }
)";

TEST(ContactTargets, AFallingRateGivesTheLogisticCurve) {
  const Simulated runs(by_targets, R"(
    network.once.partner_rate = { years = [2020, 2022], values = ["4 / year", "0.4 / year"] })",
                       60);
  expect_near(runs.series("prevalence", 2), logistic(0.01, 4));
  expect_near(runs.series("prevalence", 3), logistic(0.01, 4.2));
  EXPECT_THAT(runs.conclusion().warnings, testing::IsEmpty());
  EXPECT_THAT(runs.conclusion().tables.at("network").column("statistic").texts,
              testing::ElementsAre("partner_rate"));
  EXPECT_NEAR(runs.statistic("partner_rate"), (4 + 4 + 0.4) / 3, 0.05);
}

TEST(ContactTargets, AScheduledRateHoldsFromItsFirstDay) {
  const Simulated runs(by_targets, R"(
    step = "1 month"
    years = 1
    export.ties = true
    [network.once.partner_rate]
    years = [2020, 2020.25, 2020.5, 2020.75]
    values = ["0 / year", "40 / year", "4 / year", "0 / year"])");
  std::array<double, 48> counts{};
  for (const double time : runs.runs[0].details.at("ties").numbers("start")) {
    ++counts.at(static_cast<std::size_t>((time - 2020) * 48));
  }
  for (std::size_t week = 0; week < counts.size(); ++week) {
    const double expected = std::array{0.0, 40.0, 4.0, 0.0}[week / 12] * 2000 / 48;
    EXPECT_NEAR(counts[week], expected, 4 * std::sqrt(expected)) << week;
  }
  EXPECT_THAT(runs.conclusion().warnings, testing::IsEmpty());
}

TEST(ContactTargets, AreMetByTheExportedContactsOfAGrowingPopulation) {
  const Simulated runs(by_targets, R"(
    years = 10
    population = { size = 2000, turnover = "open", entry_rate = "0.1 / year" }
    export = { ties = true, people = true }
    [network.once]
    partner_rate = { high = "8 / year", low = "2 / year" }
    same_group.risk = 0.7
    age_gap = { centre = 5, spread = 3 })");
  const Table& people = runs.runs[0].details.at("people");
  std::map<double, std::pair<bool, double>> known;  // whether high, and when born
  std::array<double, 2> years{};
  for (std::size_t row = 0; row < people.rows(); ++row) {
    const bool high = people.column("risk").text(row) == "high";
    known[people.numbers("id")[row]] = {high, people.numbers("birth")[row]};
    years[high] += std::fmin(people.numbers("exit")[row], 2030) - people.numbers("entry")[row];
  }
  const Table& ties = runs.runs[0].details.at("ties");
  const std::vector<double>& men = ties.numbers("from");
  const std::vector<double>& women = ties.numbers("to");
  std::array<double, 2> ends{};
  Moments alike;
  Moments spread;
  for (std::size_t row = 0; row < men.size(); ++row) {
    const auto& man = known.at(men[row]);
    const auto& woman = known.at(women[row]);
    ++ends[man.first], ++ends[woman.first];
    alike.add(man.first == woman.first ? 1 : 0);
    spread.add(std::abs(woman.second - man.second - 5));
  }
  EXPECT_NEAR(ends[0], 2 * years[0], 4 * std::sqrt(2 * ends[0]));
  EXPECT_NEAR(ends[1], 8 * years[1], 4 * std::sqrt(2 * ends[1]));
  expect_near(alike, 0.7);
  expect_near(spread, 3);
  EXPECT_THAT(test::misses(runs.conclusion()), testing::IsEmpty());
}

TEST(ContactTargets, SidesThatDisagreeMeetAtTheGeometricMeanWithAWarning) {
  const Results results =
      Simulated(by_targets,
                "network.once.partner_rate = { male = '2 / year', female = '8 / year' }")
          .conclusion();
  for (const char* sex : {"male", "female"}) {
    EXPECT_NEAR(test::realised_column(results, "network.once.partner_rate", sex).mean(), 4, 0.01);
  }
  EXPECT_THAT(
      results.warnings,
      testing::AllOf(testing::Not(testing::IsEmpty()),
                     testing::Each(mentions("network.once.partner_rate", "geometric mean"))));
}

TEST(ContactTargets, AnAlternativeThatBranchesIsTheSameAsWhenRunAlone) {
  const std::string town = by_cd4 + as_contacts + R"(
    network.paid.statnet_step = "none"
    network.paid.coefficient_size = "none"
    network.paid.partner_rate.high = "none"
  )";
  const auto with_later_rate = [&](const char* rate) {
    return fmt::format(
        "{}network.paid.partner_rate.all = {{ years = [2000, 2003], values = ['9 / year', '{}'] }}",
        town, rate);
  };
  const Simulated baseline(busy_town, with_later_rate("8 / year"));
  const Simulated alone(busy_town, with_later_rate("30 / year"));
  EXPECT_GT(shared_steps(baseline.plan(), alone.plan()), 100U);
  const std::array<const epitie::Setup*, 1> alternatives{alone.setup.get()};
  const std::vector<epitie::Run> both = baseline.setup->run_with(baseline.context, 1, alternatives);
  EXPECT_EQ(test::spelt_out(both[0].series), test::spelt_out(baseline.runs[0].series));
  EXPECT_EQ(test::spelt_out(both[1].series), test::spelt_out(alone.runs[0].series));
  EXPECT_GT(alone.outcome("infections").mean(), baseline.outcome("infections").mean());
}

}  // namespace
}  // namespace epitie
