#include <rapidcheck.h>

#include <algorithm>

#include "models/requests/asked.hpp"
#include "models/simulator/network_model.hpp"

namespace epitie::test {
namespace {

/// A key that can differ by group and follow a schedule, with two values for it.
struct Dial {
  std::string key;
  std::string low, high;
};

const std::vector<Dial> dials{{"art.coverage", "0.2", "0.6"},
                              {"prep.coverage", "0.1", "0.5"},
                              {"prep.long_acting.coverage", "0.1", "0.3"},
                              {"prep.dropout_rate", "'0.2 / year'", "'1 / year'"},
                              {"prep.adherence", "0.5", "0.8"},
                              {"circumcision.adults.coverage", "0.3", "0.7"},
                              {"cascade.testing_rate", "'0.1 / year'", "'0.5 / year'"},
                              {"network.main.condom_use", "0.1", "0.6"},
                              {"network.main.act_rate", "'1 / week'", "'3 / week'"},
                              {"network.main.duration", "'1 year'", "'3 years'"}};

template <typename Item>
Item one_among(const std::vector<Item>& items) {
  return items[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, items.size()))];
}

std::string any_group() {
  return one_among<std::string>({"female", "high", "'female 18-29'", "'low 30+'", "25-39"});
}

std::string schedule_of(int year, const std::string& value) {
  return fmt::format("{{ years = [{}], values = [{}] }}", year, value);
}

std::string any_form(const Dial& dial) {
  return one_among<std::string>(
      {dial.low, fmt::format("{{ other = {}, {} = {} }}", dial.low, any_group(), dial.high),
       fmt::format("{{ years = [2002, 2012], values = [{}, {}], shape = 'ramp' }}", dial.low,
                   dial.high),
       fmt::format("{{ other = {}, {} = {} }}", dial.high, any_group(),
                   schedule_of(2004, dial.low))});
}

/// One line for each key, so that they can be put in another order.
std::vector<std::string> any_setting() {
  std::vector<std::string> lines{
      one_among<std::string>({"population.turnover = 'open'", "population.turnover = 'constant'",
                              "population.turnover = 'closed'"}),
      one_among<std::string>({"art.rule = 'cd4'", "art.rule = 'infected'"}),
      one_among<std::string>({"step = '2 weeks'", "step = '3 months'"}),
      one_among<std::string>({"", "hiv.initial_prevalence = { high = 0.6, other = 0.05 }"}),
      one_among<std::string>({"", "commercial_sex.client_rate = '1 / year'",
                              "coinfections.a.preset = 'hsv2'\ncofactors.a.infectiousness = 2"})};
  for (const Dial& dial : dials) {
    if (*rc::gen::arbitrary<bool>()) lines.push_back(dial.key + " = " + any_form(dial));
  }
  return lines;
}

std::string runs_of(const std::vector<std::string>& layers) {
  return to_csv(results_of(laid(layers)).tables.at("replicates"));
}

bool holds_in(int cases, const auto& property) {
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  params.maxSuccess = cases;
  params.disableShrinking = true;
  const auto result = rc::detail::checkProperty(rc::detail::toProperty(property), {}, params);
  rc::detail::printResultMessage(result, std::cerr);
  return result.template is<rc::detail::SuccessResult>();
}

/// Two scenarios that draw other random numbers agree within 4.5 standard errors, on each of the
/// outcomes that a mistake would move.
void assert_same_means(const std::vector<std::string>& one, const std::vector<std::string>& other) {
  const auto runs = [](std::vector<std::string> layers) {
    layers.emplace_back("replicates = 30");
    return results_of(laid(layers)).tables.at("replicates");
  };
  const Table first = runs(one);
  const Table second = runs(other);
  for (const char* outcome :
       {"infections", "deaths", "mean_degree", "prep_coverage", "on_art", "circumcised"}) {
    const Moments a = moments_of(first.numbers(outcome));
    const Moments b = moments_of(second.numbers(outcome));
    RC_LOG() << outcome << ": " << a.mean() << " and " << b.mean() << "\n";
    RC_ASSERT(std::abs(a.mean() - b.mean()) <= 4.5 * std::hypot(a.se(), b.se()) + 1e-12);
  }
}

std::string renamed(std::string text) {
  for (const auto& [from, to] : {std::pair<std::string, std::string>{"high", "zenith"},
                                 {"main", "steady"},
                                 {"risk.shares", "band.shares"}}) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + 1)) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

TEST(SlowEquivalence, TheOrderOfKeysChangesNothing) {
  EXPECT_TRUE(holds_in(25, [] {
    std::vector<std::string> lines = any_setting();
    const std::string forwards = runs_of({small_epidemic, join(lines, "\n")});
    std::ranges::reverse(lines);
    RC_ASSERT(runs_of({small_epidemic, join(lines, "\n")}) == forwards);
  }));
}

TEST(SlowEquivalence, AConstantWrittenAsAScheduleChangesNothing) {
  EXPECT_TRUE(holds_in(25, [] {
    const std::string setting = join(any_setting(), "\n");
    const Dial dial = one_among(dials);
    const std::string constant = dial.key + " = " + dial.high;
    const std::string steps =
        dial.key + " = " + schedule_of(one_among<int>({2000, 2007}), dial.high);
    RC_ASSERT(runs_of({small_epidemic, setting, constant, steps}) ==
              runs_of({small_epidemic, setting, constant}));
  }));
}

TEST(SlowEquivalence, OtherNamesGiveTheSameMeans) {
  EXPECT_TRUE(holds_in(5, [] {
    const std::string setting = join(any_setting(), "\n");
    const std::string outcomes = "outcomes = 'none'";
    assert_same_means({small_epidemic, setting, outcomes},
                      {renamed(small_epidemic), renamed(setting), outcomes});
  }));
}

TEST(SlowEquivalence, AnUnusedAttributeGivesTheSameMeans) {
  EXPECT_TRUE(holds_in(5, [] {
    const std::string setting = join(any_setting(), "\n");
    assert_same_means({small_epidemic, setting},
                      {small_epidemic, setting,
                       "population.attributes.eyes.shares = { dark = 0.9, pale = 0.1 }"});
  }));
}

TEST(SlowEquivalence, AGroupSplitInPartsGivesTheSameMeans) {
  EXPECT_TRUE(holds_in(10, [] {
    const std::string setting = join(any_setting(), "\n");
    const Dial dial = one_among(dials);
    // ART goes to the sickest, so a coverage at each age asks for more, unless they are pooled.
    const std::string plain = dial.key + " = " + dial.low + "\nart.pool_equal_groups = true";
    std::vector<std::string> parts;
    for (int age = 18; age < 55; age += 4) {
      for (const char* sex : {"female", "male"}) {
        parts.push_back(fmt::format("'high {} {}-{}' = {}", sex, age, age + 3, dial.high));
      }
    }
    assert_same_means({small_epidemic, setting, plain, dial.key + ".high = " + dial.high},
                      {small_epidemic, setting, plain, dial.key + " = { " + join(parts) + " }"});
  }));
}

TEST(SlowEquivalence, AnAlternativeIsItsBaselineUntilItsYear) {
  EXPECT_TRUE(holds_in(60, [] {
    const Dial dial = one_among(dials);
    const std::string change = one_among<std::string>(
        {fmt::format("{} = {}", dial.key, schedule_of(2008, dial.high)),
         fmt::format("{}.{} = {}", dial.key, any_group(), schedule_of(2008, dial.high)),
         fmt::format("{} = {{ years = [2008, 2012], values = [{}, {}], shape = 'ramp' }}", dial.key,
                     dial.high, dial.low),
         "network.main.serosorting = " + schedule_of(2008, "0.5"),
         "acts.rate = " + schedule_of(2008, "'1 / day'")});
    const Results results =
        results_of(laid({small_epidemic, join(any_setting(), "\n"), "alternatives.a." + change}));
    RC_LOG() << change;
    RC_ASSERT(history_of(results, "a", 2008) == history_of(results, "baseline", 2008));
  }));
}

TEST(SlowEquivalence, AnAlternativeThatChangesNothingOrNextToNothingAvertsNothing) {
  EXPECT_TRUE(holds_in(12, [] {
    const Dial dial = one_among(dials);
    const Quantity value = parse_value(dial.low, {}).quantity().value_or(Quantity{});
    const double amount = value.amount * 1.0001;
    const Value nearly = value.unit.empty() ? Value(amount) : Value(value.with_amount(amount));
    const bool by_group = dial.key != "art.coverage" && *rc::gen::arbitrary<bool>();
    const std::string key = dial.key + (by_group ? "." + any_group() : "");
    const Results results = results_of(laid(
        {small_epidemic, join(any_setting(), "\n"), dial.key + " = " + dial.low, "replicates = 20",
         fmt::format("[alternatives]\nsame.{0} = {1}\ntiny.{0} = {2}", key,
                     schedule_of(2005, dial.low), schedule_of(2005, nearly.to_toml()))}));
    for (const char* outcome : {"infections", "deaths"}) {
      const Moments same = paired(results, "same", outcome);
      const Moments tiny = paired(results, "tiny", outcome);
      // A group that is named gets places of its own, which other people fill.
      const bool redrawn = by_group && dial.key.ends_with(".coverage");
      RC_ASSERT(std::abs(same.mean()) <= 4.5 * same.se());
      RC_ASSERT((redrawn || same.squares == 0));
      RC_ASSERT(std::abs(tiny.mean()) <= 4.5 * tiny.se());
    }
  }));
}

TEST(Equivalence, TheExitRateTakesTheMeanPrevalenceUnderAnyNames) {
  const auto exit_rate = [](const std::string& level, const std::string& prevalence) {
    const Value scenario = laid({fmt::format(R"(
      population.attributes.risk.shares = {{ {} = 0.02, general = 0.98 }}
      network.main = {{ mean_degree = 0.8, duration = "4 years" }}
      hiv.initial_prevalence = {})",
                                             level, prevalence)});
    return read_plan(ParameterReader(scenario), Plan::Purpose::epidemic, {})
        .network.layers[0]
        .exit_rate.per_year;
  };
  const double expected = exit_rate("fsw", "0.0316");  // 0.02 x 0.6 + 0.98 x 0.02
  EXPECT_NEAR(exit_rate("fsw", "{ fsw = 0.6, other = 0.02 }"), expected, 1e-12);
  EXPECT_NEAR(exit_rate("worker", "{ worker = 0.6, other = 0.02 }"), expected, 1e-12);
  // Ages are even from 18 to 55, and 45.1% are men.
  EXPECT_NEAR(exit_rate("fsw", "{ 'male 18-27' = 0.37, other = 0 }"), exit_rate("fsw", "0.0451"),
              1e-12);
}

}  // namespace
}  // namespace epitie::test
