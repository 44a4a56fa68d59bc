// The time spent in each graph, against probabilities enumerated from the terms' definitions.

#include <algorithm>
#include <numeric>

#include "network/closed_network.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

struct Member {
  bool male;
  double age;
  bool high;
  double wealth;
};
/// Women first, as the population lists them.
constexpr std::array<Member, 5> members{{{false, 19, false, 1.5},
                                         {false, 26, true, 0.5},
                                         {false, 33, false, 2},
                                         {true, 24, true, 3},
                                         {true, 37, false, 1}}};

struct Edge {
  std::size_t layer;
  std::size_t low, high;  // in a man-woman tie, the woman and the man
};

struct Graph {
  std::vector<Edge> edges;

  int degree(std::size_t person, std::size_t layer = 0) const {
    return static_cast<int>(std::count_if(edges.begin(), edges.end(), [&](const Edge& edge) {
      return edge.layer == layer && (edge.low == person || edge.high == person);
    }));
  }
  double over_people(const std::function<double(const Member&, int)>& value) const {
    double total = 0;
    for (std::size_t i = 0; i < members.size(); ++i) total += value(members[i], degree(i));
    return total;
  }
  double over_ties(const std::function<double(const Member&, const Member&)>& value) const {
    double total = 0;
    for (const Edge& edge : edges) total += value(members[edge.low], members[edge.high]);
    return total;
  }
};

constexpr double forbidden = -infinity;

struct Example {
  const char* name;
  const char* keys;  // besides a coefficient of -0.4 for the ties of the layer `main`
  std::function<double(const Graph&)> log_odds;
  bool any_pair = false;
  std::size_t layers = 1;
};

using M = const Member&;
const std::vector<Example>& examples() {
  static const std::vector<Example> all{
      {"ConcurrencyAndAgeGap",
       "concurrency = { male.coefficient = -0.7, female.coefficient = 0.9 }\n"
       "age_gap = { centre = 5.38, spread.coefficient = -0.12, mean.coefficient = 0.05 }",
       [](const Graph& g) {
         return g.over_people([](M m, int d) {
           return d < 2 ? 0 : m.male ? -0.7 : 0.9;
         }) + g.over_ties([](M w, M m) {
           return -0.12 * std::abs(m.age - w.age - 5.38) + 0.05 * (m.age - w.age);
         });
       }},
      {"DegreesAmongAnyPairs",
       "pairs = 'any'\ndegree = { 0.coefficient = -0.5, 1-2.female.coefficient = 0.6, "
       "'3+'.coefficient = -1 }",
       [](const Graph& g) {
         return g.over_people([](M m, int d) {
           return d == 0 ? -0.5 : d >= 3 ? -1 : m.male ? 0 : 0.6;
         });
       },
       true},
      {"DegreeByGroupAndCaps",
       "mean_degree.high.coefficient = 0.8\nmax_degree = { male = 2, 'female 18-29' = 1 }",
       [](const Graph& g) {
         return g.over_people([](M m, int d) {
           return d > (m.male ? 2 : m.age < 30 ? 1 : 9) ? forbidden : m.high ? 0.8 * d : 0;
         });
       }},
      {"SameGroup",
       "pairs = 'any'\nsame_group = { risk.coefficient = 0.9, sex.female.coefficient = -1.2 }",
       [](const Graph& g) {
         return g.over_ties([](M a, M b) {
           return (a.high == b.high ? 0.9 : 0) + (!a.male && !b.male ? -1.2 : 0);
         });
       },
       true},
      {"MixingMatrix",
       "mixing.risk = { high = { low.coefficient = 1.1, high.coefficient = -0.6 }, "
       "low.high.coefficient = 0.4 }",
       [](const Graph& g) {
         return g.over_ties([](M w, M m) {
           return m.high ? (w.high ? -0.6 : 1.1) : w.high ? 0.4 : 0;
         });
       }},
      {"CovariatesAndDifferences",
       "pairs = 'any'\ncovariate = { wealth.coefficient = 0.3, age.coefficient = -0.02 }\n"
       "absolute_difference = { wealth.coefficient = -0.5, age.high.coefficient = 0.06 }",
       [](const Graph& g) {
         return g.over_ties([](M a, M b) {
           return 0.3 * (a.wealth + b.wealth) - 0.02 * (a.age + b.age) -
                  0.5 * std::abs(a.wealth - b.wealth) +
                  (a.high || b.high ? 0.06 * std::abs(a.age - b.age) : 0);
         });
       },
       true},
      {"PermittedPairsAndEligibility",
       "pairs = 'any'\neligible = '20-54'\npermitted.risk = { high = ['high', 'low'] }",
       [](const Graph& g) {
         return g.over_ties([](M a, M b) {
           return std::min(a.age, b.age) < 20 || (!a.high && !b.high) ? forbidden : 0;
         });
       },
       true},
      {"JointLayersWithTheirOwnDurations",
       "max_degree = 1\n[network.side]\nmean_degree.coefficient = -0.4\nduration = { other = '4 "
       "months', high = '1 month' }\n"
       "max_degree = 1\noverlap.main.coefficient = -1.3",
       [](const Graph& g) {
         double total = 0;
         for (std::size_t i = 0; i < members.size(); ++i) {
           total += std::max(g.degree(i, 0), g.degree(i, 1)) > 1
                        ? forbidden
                        : -1.3 * g.degree(i, 0) * g.degree(i, 1);
         }
         return total;
       },
       false, 2}};
  return all;
}

std::vector<Edge> possible_edges(const Example& example) {
  std::vector<Edge> edges;
  for (std::size_t layer = 0; layer < example.layers; ++layer) {
    for (std::size_t high = 0; high < members.size(); ++high) {
      for (std::size_t low = 0; low < high; ++low) {
        if (example.any_pair || members[low].male != members[high].male)
          edges.push_back({layer, low, high});
      }
    }
  }
  return edges;
}

std::vector<double> enumerate(const Example& example, const std::vector<Edge>& edges) {
  std::vector<double> chances(std::size_t{1} << edges.size());
  for (std::size_t state = 0; state < chances.size(); ++state) {
    Graph graph;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if ((state >> i & 1) != 0) graph.edges.push_back(edges[i]);
    }
    chances[state] =
        std::exp(-0.4 * static_cast<double>(graph.edges.size()) + example.log_odds(graph));
  }
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  for (double& chance : chances) chance /= total;
  return chances;
}

std::vector<test::Moments> time_in_each_graph(const Example& example,
                                              const std::vector<Edge>& edges) {
  const test::Scratch folder;
  std::string table = "male,age,risk,wealth\n";
  for (const Member& m : members)
    table += fmt::format("{:d},{},{},{}\n", m.male, m.age, m.high ? "high" : "low", m.wealth);
  const test::ClosedNetwork model(
      fmt::format("[population]\npeople = '{}'\nattributes = {{ risk.column = 'risk', "
                  "wealth.column = 'wealth' }}\n"
                  "[network.main]\nmean_degree.all.coefficient = -0.4\nduration = '1 year'\n{}",
                  folder.write("people.csv", table), example.keys));
  Network network = model.start();
  for (std::size_t layer = 0; layer < example.layers; ++layer) {
    network.set_durations(layer, model.values[model.spec.layers[layer].duration], {});
  }
  std::array<std::size_t, 50> bits{};
  for (std::size_t i = 0; i < edges.size(); ++i) {
    bits[25 * edges[i].layer + 5 * edges[i].low + edges[i].high] =
        bits[25 * edges[i].layer + 5 * edges[i].high + edges[i].low] = std::size_t{1} << i;
  }
  std::size_t state = 0;
  const auto flip = [&](const Tie& tie) {
    state ^= bits[25 * tie.layer + 5 * tie.first + tie.second];
  };
  network.for_each_tie(flip);
  std::vector<test::Moments> shares(std::size_t{1} << edges.size());
  constexpr double batch_years = 1000;
  for (int batch = 1; batch <= 120; ++batch) {
    std::vector<double> years(shares.size());
    for (bool going = true; going;) {
      const double before = network.now();
      const std::optional<TieChange> change = network.next_change(batch * batch_years);
      years[state] += network.now() - before;
      going = change.has_value();
      if (change) flip(change->tie);
    }
    for (std::size_t i = 0; i < years.size(); ++i) shares[i].add(years[i] / batch_years);
  }
  return shares;
}

class Enumeration : public testing::TestWithParam<std::size_t> {};

TEST_P(Enumeration, TimeInEachGraphMatchesItsProbability) {
  const Example& example = examples()[GetParam()];
  const std::vector<Edge> edges = possible_edges(example);
  const std::vector<double> chances = enumerate(example, edges);
  const std::vector<test::Moments> shares = time_in_each_graph(example, edges);
  test::Moments squared_errors;
  for (std::size_t state = 0; state < chances.size(); ++state) {
    if (chances[state] == 0) {
      EXPECT_EQ(shares[state].sum, 0) << state;
    }
    if (chances[state] < 5e-4) continue;
    EXPECT_NEAR(shares[state].mean(), chances[state], 5 * shares[state].se()) << state;
    squared_errors.add(std::pow((shares[state].mean() - chances[state]) / shares[state].se(), 2));
  }
  ASSERT_GE(squared_errors.count, 16);
  EXPECT_LT(squared_errors.mean(), 2);
}

INSTANTIATE_TEST_SUITE_P(Terms, Enumeration, testing::Range<std::size_t>(0, examples().size()),
                         [](const auto& which) { return examples()[which.param].name; });

/// Small graphs have no bands of age. With pair terms alone, ties are independent at any size.
TEST(AgeBands, LeaveEachPairItsExactChanceOfATie) {
  const test::ClosedNetwork model(R"(
    population.size = 2000
    [network.main]
    duration = '1 year'
    pairs = 'any'
    mean_degree.coefficient = -5
    absolute_difference.age.coefficient = -0.3
    covariate.age.coefficient = -0.01)");
  std::array<double, 3> expected{};
  for (PersonId a = 0; a < model.people.slots(); ++a) {
    for (PersonId b = 0; b < a; ++b) {
      const double gap = std::abs(model.people.age(a, 0) - model.people.age(b, 0));
      const double sum = model.people.age(a, 0) + model.people.age(b, 0);
      const double chance = 1 / (1 + std::exp(5 + 0.3 * gap + 0.01 * sum));
      expected = {expected[0] + chance, expected[1] + chance * gap, expected[2] + chance * sum};
    }
  }
  auto counts = model.long_run_counts(600);
  EXPECT_NEAR(counts["mean_degree"].mean(), expected[0], 4 * counts["mean_degree"].se());
  EXPECT_NEAR(counts["absolute_difference.age"].mean(), expected[1],
              4 * counts["absolute_difference.age"].se());
  EXPECT_NEAR(counts["covariate.age"].mean(), expected[2], 4 * counts["covariate.age"].se());
}

}  // namespace
}  // namespace epitie
