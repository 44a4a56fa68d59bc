// Each kind of interval that a study gives, against a model whose truth is known.

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "core/random.hpp"
#include "stats/summary.hpp"
#include "study/toys.hpp"
#include "support/errors.hpp"

namespace epitie::test {
namespace {

double standard_normal(Random& random) {
  const double radius = std::sqrt(2 * random.exponential());
  return radius * std::cos(2 * std::numbers::pi * random.uniform());
}

double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// Each `dose` averts `gain` of 1000 infections, as many DALYs, and costs `price`. Arms share one
/// part of their noise, and each dose has another of its own.
class Programme : public Setup {
 public:
  explicit Programme(const ParameterReader& in)
      : dose_(in.number({.key = "dose", .fallback = 0.0})),
        gain_(in.number({.key = "gain", .fallback = 100.0})),
        price_(in.number({.key = "price", .fallback = 5000.0})),
        fee_(in.number({.key = "fee", .fallback = 0.0})),
        noise_(in.number({.key = "noise", .fallback = 0.0})) {
    in.number({.key = "inert", .fallback = 0.0});
  }

  std::vector<Outcome> outcomes() const override {
    return {{"infections"}, {"dalys"}, {"cost"}, {"incidence"}};
  }
  Run run(const Context& context, std::uint64_t replicate) const override {
    Random shared(context.seed, replicate, "shared");
    Random own(context.seed, replicate, std::to_string(dose_));
    const double chance = standard_normal(shared) + standard_normal(own) / std::numbers::sqrt2;
    const double infections = 1000 - dose_ * gain_ + noise_ * chance;
    const double cost = dose_ * (price_ + 5 * noise_ * standard_normal(own)) + fee_;
    return {.outcomes = {infections, infections, cost, infections}};
  }

 private:
  double dose_, gain_, price_, fee_, noise_;
};

Results run_programme(const std::string& toml, int seed = 1) {
  const Model model{.name = "programme", .read = [](const ParameterReader& in) {
                      return std::make_unique<Programme>(in);
                    }};
  return study::Study(toy(fmt::format("model = 'programme'\nseed = {}\n{}", seed, toml)), {model})
      .run({.threads = 1});
}

/// The limits in the last row about `subject`, which is the first column after the labels.
std::pair<double, double> limits_of(const Results& results, const std::string& table,
                                    const std::string& subject, const std::string& prefix = "") {
  const Table& rows = results.tables.at(table);
  const char* label = table == "impact" ? "measure" : rows.find("input") ? "input" : "outcome";
  return {where(rows, label, subject, prefix + "low").back(),
          where(rows, label, subject, prefix + "high").back()};
}

/// How often each named interval held its truth.
class Coverage {
 public:
  void add(const std::string& name, std::pair<double, double> limits, double truth) {
    add(name, limits.first <= truth && truth <= limits.second ? 1 : 0);
  }
  void add(const std::string& name, double covered) { shares_[name].push_back(covered); }

  /// Allows four standard errors beyond the bounds.
  void expect_between(double least, double most, const std::string& setting = "") const {
    for (const auto& [name, shares] : shares_) {
      const Summary found = summarise(shares);
      const double margin =
          4 * (found.q25 == 1 ? std::sqrt(0.95 * 0.05) : found.sd) / std::sqrt(found.n);
      std::cout << name << " " << setting << " covered " << found.mean << "\n";
      EXPECT_GE(found.mean, least - margin) << name << setting;
      EXPECT_LE(found.mean, most + margin) << name << setting;
    }
  }

 private:
  std::map<std::string, std::vector<double>> shares_;
};

const std::string one_dose = "alternatives.on.dose = 1\n";

void add_monte_carlo_intervals(Coverage& coverage, const Results& results) {
  coverage.add("difference", limits_of(results, "differences", "infections"), -100);
  coverage.add("averted", limits_of(results, "impact", "infections_averted"), 100);
  coverage.add("share", limits_of(results, "impact", "share_of_infections_averted"), 0.1);
  coverage.add("price", limits_of(results, "impact", "cost_per_daly_averted"), 50);
}

TEST(SlowIntervals, OfMonteCarloErrorCoverTheMeanWithSharedRandomNumbers) {
  Coverage coverage;
  for (int seed = 0; seed < 1000; ++seed) {
    const Results results =
        run_programme(one_dose + "noise = 30\nreplicates = 6\nsweep.gain = [200, 100]", seed);
    add_monte_carlo_intervals(coverage, results);
  }
  for (int seed = 0; seed < 1000; ++seed) {
    const Results results = run_programme("noise = 30\nreplicates = 6\nsweep.dose = [0, 1]", seed);
    coverage.add("ratio", limits_of(results, "ratios", "incidence"), 0.9);
  }
  coverage.expect_between(0.95, 0.95);
}

TEST(SlowIntervals, OfMonteCarloErrorCountSamplesAndNotTheirReplicates) {
  for (const std::string method : {"monte-carlo", "latin-hypercube", "sobol"}) {
    Coverage coverage;
    for (int seed = 0; seed < (method == "monte-carlo" ? 600 : 60); ++seed) {
      add_monte_carlo_intervals(
          coverage,
          run_programme(fmt::format("{}noise = 10\nreplicates = 4\n[uncertainty]\nsamples = 8\n"
                                    "inputs.gain.normal = [100, 20]\nmethod = '{}'",
                                    one_dose, method),
                        seed));
    }
    coverage.expect_between(0.95, method == "monte-carlo" ? 0.95 : 1, method);
  }
}

TEST(Intervals, OfSingleRunsHoldTheMiddleOfThem) {
  const Results results = run_programme("noise = 30\nreplicates = 4000");
  const Table& summary = results.tables.at("summary");
  const auto below = [&](const char* column) {
    return normal_cdf((summary.numbers(column)[0] - 1000) / (30 * std::sqrt(1.5)));
  };
  EXPECT_NEAR(below("q975") - below("q025"), 0.95, 4 * std::sqrt(0.95 * 0.05 / 4000));
}

/// The chance that each uncertainty interval holds the result of a new draw of the inputs.
Coverage uncertainty_coverage(const std::string& design) {
  Coverage coverage;
  const std::string toml =
      "sweep.dose = [0, 1]\n" + one_dose + design +
      "\nuncertainty.inputs = { gain.normal = [100, 15], price.normal = [5000, 1000] }";
  for (int seed = 0; seed < 40; ++seed) {
    const Results results = run_programme(toml, seed);
    const auto add = [&](const std::string& table, const std::string& subject, std::size_t row,
                         const auto& cdf) {
      const char* label = table == "impact" ? "measure" : "outcome";
      const auto limit = [&](const char* name) {
        return where(results.tables.at(table), label, subject, name).at(row);
      };
      coverage.add(fmt::format("{} {}", table, subject),
                   std::abs(cdf(limit("uncertainty_high")) - cdf(limit("uncertainty_low"))));
    };
    const auto gain = [](double value) { return normal_cdf((value - 100) / 15); };
    add("summary", "infections", 1, [&](double left) { return gain(1000 - left); });
    add("differences", "infections", 0, [&](double change) { return gain(-change); });
    add("ratios", "incidence", 2, [&](double ratio) { return gain(1000 * (1 - ratio)); });
    add("impact", "infections_averted", 0, gain);
    add("impact", "share_of_infections_averted", 0,
        [&](double share) { return gain(1000 * share); });
    add("impact", "cost_per_daly_averted", 0, [](double price) {
      return normal_cdf((100 * price - 5000) / std::hypot(15 * price, 1000));
    });
  }
  return coverage;
}

TEST(SlowIntervals, OfUncertaintyCoverANewDrawOfTheInputs) {
  uncertainty_coverage("uncertainty.samples = 60\nuncertainty.method = 'monte-carlo'")
      .expect_between(0.95, 0.953, "monte-carlo");
  uncertainty_coverage("uncertainty.samples = 200").expect_between(0.95, 0.96, "latin-hypercube");
  uncertainty_coverage("uncertainty.samples = 32\nuncertainty.method = 'sobol'")
      .expect_between(0.95, 0.97, "sobol");
}

// Left in, this noise would make them cover 99% or more.
TEST(SlowIntervals, OfUncertaintyLeaveOutTheNoiseThatReplicatesReveal) {
  uncertainty_coverage("noise = 25\nreplicates = 3\nuncertainty.samples = 200")
      .expect_between(0.945, 0.96, "noisy");
}

TEST(Intervals, SayHowMuchOfTheirVarianceIsNoise) {
  for (const int replicates : {1, 4}) {
    const Results results =
        run_programme(fmt::format("{}noise = 20\nreplicates = {}\nuncertainty = {{ samples = 2000, "
                                  "inputs.gain.normal = [100, 20] }}",
                                  one_dose, replicates));
    const double share = 1.0 / (1 + replicates);
    EXPECT_NEAR(results.tables.at("impact").numbers("noise_share")[0], share, 0.12 * share);
    EXPECT_THAT(results.facts.at("uncertainty_note"),
                mentions(replicates == 1 ? "also hold chance" : "has been taken out"));
  }
}

TEST(Intervals, OfAPriceHaveNoUpperLimitIfManySamplesAvertNothing) {
  const Results results =
      run_programme(one_dose + "uncertainty = { samples = 1000, inputs.gain.uniform = [-10, 90] }");
  const auto [low, high] = limits_of(results, "impact", "cost_per_daly_averted", "uncertainty_");
  EXPECT_NEAR(low, 5000 / 87.5, 0.2);  // and not below 0, as if it saved money
  EXPECT_TRUE(std::isnan(high));
  EXPECT_NEAR(results.tables.at("impact").numbers("averts_none").back(), 0.1, 1e-9);
}

TEST(SlowAcceptability, IsTheChanceThatTheNetBenefitIsPositiveOrHighest) {
  // Net benefits at a threshold t are t g - 5000 and 2 t g - 12000, with g normal.
  for (const char* noise : {"", "noise = 20\nreplicates = 2\n"}) {
    const Results results =
        run_programme(one_dose + noise + R"(alternatives.twice = { dose = 2, fee = 2000 }
        impact.thresholds = [70, 45, 60]
        uncertainty = { samples = 3000, inputs.gain.normal = [100, 15] })");
    const auto above = [](double gain) { return normal_cdf((100 - gain) / 15); };
    const auto expect = [&](const char* arm, const char* column, const auto& exact,
                            double margin = 0.03) {
      EXPECT_THAT(
          where(results.tables.at("acceptability"), "alternative", arm, column),
          testing::Pointwise(testing::DoubleNear(margin), {exact(45), exact(60), exact(70)}))
          << arm << column << noise;
    };
    expect("on", "cost_effective", [&](double t) { return above(5000 / t); });
    expect("twice", "cost_effective", [&](double t) { return above(6000 / t); });
    expect("baseline", "best", [&](double t) { return 1 - above(5000 / t); });
    expect("on", "best", [&](double t) { return above(5000 / t) - above(7000 / t); });
    expect("twice", "best", [&](double t) { return above(7000 / t); });
    expect(
        "on", "net_benefit", [](double t) { return 100 * t - 5000; }, 60);
  }
}

TEST(Acceptability, ByDefaultSpansTheCurveInAnyCurrency) {
  for (const char* prices : {"[0.5, 2]", "[5e7, 2e8]"}) {
    const Results results =
        run_programme(one_dose + "uncertainty.inputs.price.uniform = " + prices);
    const std::vector<double> chances =
        where(results.tables.at("acceptability"), "alternative", "on", "cost_effective");
    EXPECT_EQ(chances.at(1), 0);
    EXPECT_EQ(chances.back(), 1);
    EXPECT_THAT(chances, testing::Contains(testing::DoubleNear(0.5, 0.2)));
  }
}

TEST(ImpactKeys, AreReportedWhereTheyDoNothing) {
  EXPECT_THAT(run_programme("impact.thresholds = [1]").warnings,
              testing::Contains(mentions("impact.thresholds", "[alternatives]")));
  EXPECT_THAT(run_programme(one_dose + "impact.thresholds = [1]").warnings,
              testing::Contains(mentions("impact.thresholds", "[uncertainty]")));
  EXPECT_THAT(run_programme(one_dose + "impact.to_year = 3").warnings,
              testing::Contains(mentions("impact.to_year", "no effect")));
  EXPECT_THAT(refusal([] { run_programme("impact = { from_year = 3, to_year = 2 }"); }),
              mentions("impact.to_year", "before"));
  EXPECT_THAT(run_toy("alternatives.late.first_year = 2").warnings,
              testing::Contains(mentions("alternatives.late", "other years")));
}

TEST(SlowIntervals, OfRankCorrelationsCoverAndTheirTestsKeepTheirLevel) {
  // Infections and gain are jointly normal, with a correlation of -0.9 in the first study.
  const double noise = 15 * std::sqrt((1 / 0.81 - 1) / 1.5);
  Coverage coverage;
  for (int seed = 0; seed < 1000; ++seed) {
    const Results results = run_programme(
        fmt::format("dose = 1\nnoise = {}\nuncertainty = {{ samples = 50, inputs = {{ "
                    "gain.normal = [100, 15], inert.uniform = [0, 1] }}, method = 'monte-carlo' }}",
                    noise),
        seed);
    coverage.add("strong", limits_of(results, "sensitivity", "gain"),
                 -6 / std::numbers::pi * std::asin(0.45));
    coverage.add("none", limits_of(results, "sensitivity", "inert"), 0);
    coverage.add("test", results.tables.at("sensitivity").numbers("p").back() > 0.05 ? 1 : 0);
  }
  coverage.expect_between(0.95, 0.95);
}

TEST(SlowIntervals, OfSobolIndicesAreOfTheInputsAndNotOfTheNoise) {
  const std::string study = R"(dose = 1
      noise = 12
      uncertainty = { samples = 64, method = "sobol", inputs = { gain.normal = [100, 15], inert.uniform = [0, 1] } }
      )";
  Coverage coverage;
  for (int seed = 0; seed < 200; ++seed) {
    const Results results = run_programme(study + "replicates = 2", seed);
    for (const std::string order : {"first_", "total_"}) {
      coverage.add(order + "gain", limits_of(results, "sobol", "gain", order), 1);
      coverage.add(order + "inert", limits_of(results, "sobol", "inert", order), 0);
    }
  }
  coverage.expect_between(0.94, 1);
  EXPECT_THAT(run_programme(study).warnings,
              testing::Contains(mentions("sobol.csv", "replicates")));
}

}  // namespace
}  // namespace epitie::test
