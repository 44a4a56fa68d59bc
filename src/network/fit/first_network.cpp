#include "network/fit/first_network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "network/equations/degrees.hpp"

namespace epitie {
namespace {

/// By type: each person once for every tie that they still lack.
using LooseEnds = std::vector<std::vector<PersonId>>;

void shuffle(std::vector<PersonId>& people, Random& random) {
  for (std::size_t left = people.size(); left > 1; --left) {
    std::swap(people[left - 1], people[random.below(left)]);
  }
}

/// By layer. Each type's people get its degrees in their proportions, as nearly as whole people
/// can.
std::vector<LooseEnds> draw_degrees(const Structure& block, const Equilibrium& expected,
                                    const People& people, Random& random) {
  const std::vector<std::size_t> type_of = expected.types.sort(block, people);
  std::vector<std::vector<PersonId>> by_type(expected.types.size());
  people.for_each([&](PersonId person) {
    if (type_of[person] != Types::none) by_type[type_of[person]].push_back(person);
  });
  std::vector<LooseEnds> ends(block.members.size(), LooseEnds(by_type.size()));
  for (std::size_t type = 0; type < by_type.size(); ++type) {
    shuffle(by_type[type], random);
    const auto size = static_cast<double>(by_type[type].size());
    double reached = random.uniform();
    std::size_t next = 0;
    for (std::size_t state = 0; state < block.states; ++state) {
      reached += size * expected.chances[type][state];
      const std::size_t last = std::min(static_cast<std::size_t>(reached), by_type[type].size());
      for (std::size_t place = 0; place < ends.size() && last > next; ++place) {
        const int top = block.layers[block.members[place]].top_degree;
        const int degree = block.degree(state, block.members[place]);
        for (std::size_t i = next; i < last && degree > 0; ++i) {
          const int own =
              degree < top ? degree
                           : degree_past(top, expected.log_demands[type][place], random.uniform());
          for (int tie = 0; tie < own; ++tie) ends[place][type].push_back(by_type[type][i]);
        }
      }
      next = last;
    }
    std::vector<PersonId>().swap(by_type[type]);
    for (LooseEnds& layer : ends) shuffle(layer[type], random);
  }
  return ends;
}

/// Joins one layer's loose ends, a type at a time.
class EndJoiner {
 public:
  EndJoiner(Network& network, const People& people, std::size_t layer, const Types& types,
            Random& random)
      : network_(network), people_(people), layer_(layer), types_(types), random_(random) {}

  void join(LooseEnds& ends, const Matrix& ties) {
    // What each type is expected to have left, once those before it have taken their partners.
    std::vector<double> expected_left(ends.size());
    for (std::size_t type = 0; type < ends.size(); ++type) add_scaled(expected_left, ties[type], 1);
    for (std::size_t type = ends.size(); type-- > 0;) {
      for (int round = 0; round < 4 && !ends[type].empty(); ++round) {
        share_out(ends, type, ties[type].first(type + 1), expected_left);
      }
      add_scaled(expected_left, ties[type], -1);
    }
  }

 private:
  /// A type that has more ends left than expected takes more, so that few are over at the last.
  void share_out(LooseEnds& ends, std::size_t type, std::span<const double> ties,
                 std::span<const double> expected_left) {
    std::vector<double> shares(ties.size());
    for (std::size_t other = 0; other < ties.size(); ++other) {
      if (ties[other] == 0) continue;
      // With less than an end expected, one that is over must not draw a partner from afar.
      shares[other] = ties[other] * static_cast<double>(ends[other].size()) /
                      std::max(expected_left[other], 1.0);
    }
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    if (!(total > 0)) return;
    const double per_share = static_cast<double>(ends[type].size()) / total;
    shares[type] /= 2;
    double owed = random_.uniform();
    for (std::size_t other = 0; other < shares.size(); ++other) {
      for (owed += shares[other] * per_share; owed >= 1; --owed) join_one(ends, type, other);
    }
  }

  /// A few Metropolis steps choose the partner, for the numeric terms within a pair of bins.
  void join_one(LooseEnds& ends, std::size_t type, std::size_t other) {
    if (ends[type].empty() || ends[other].size() < (type == other ? 2U : 1U)) return;
    const PersonId person = ends[type].back();
    ends[type].pop_back();
    std::vector<PersonId>& partners = ends[other];
    const std::size_t pair =
        network_.structure_of(layer_).pair(types_[type].stratum, types_[other].stratum);
    const bool is_choosy = !network_.structure_of(layer_).layers[layer_].numeric_terms.empty();
    double best = score(person, partners.back(), pair);
    for (int step = 0; step < 2 && is_choosy; ++step) {
      PersonId& rival = partners[random_.below(partners.size())];
      const double theirs = score(person, rival, pair);
      if (theirs < best && !random_.chance(std::exp(theirs - best))) continue;
      std::swap(rival, partners.back());
      best = theirs;
    }
    for (int attempt = 0; attempt < 4; ++attempt) {
      if (network_.can_tie(layer_, person, partners.back())) {
        network_.add_tie(layer_, person, partners.back());
        partners.pop_back();
        return;
      }
      std::swap(partners[random_.below(partners.size())], partners.back());
    }
    ends[type].push_back(person);
    std::swap(ends[type].back(), ends[type][random_.below(ends[type].size())]);
  }

  double score(PersonId first, PersonId second, std::size_t pair) const {
    double sum = 0;
    for (const Structure::NumericTerm& term :
         network_.structure_of(layer_).layers[layer_].numeric_terms) {
      const auto number = [&](PersonId person) {
        return term.form.variable == NumericForm::age ? people_.age(person, 0)
                                                      : people_.number(person, term.form.variable);
      };
      sum += network_.coefficients()[term.statistic] * term.applies[pair] *
             term.form.of(number(first), number(second));
    }
    return sum;
  }

  Network& network_;
  const People& people_;
  std::size_t layer_;
  const Types& types_;
  Random& random_;
};

}  // namespace

Network first_network(const Fit& fit, const People& people, Random random) {
  Random luck(random(), 0, "first ties");
  Network network(fit.structure, people, fit.coefficients, random);
  for (std::size_t index = 0; index < fit.blocks.size(); ++index) {
    const std::optional<Equilibrium>& expected = fit.blocks[index]->equilibrium;
    if (!expected) continue;
    const Structure& block = fit.structure->block(index);
    std::vector<LooseEnds> ends = draw_degrees(block, *expected, people, luck);
    for (std::size_t place = 0; place < ends.size(); ++place) {
      EndJoiner(network, people, block.members[place], expected->types, luck)
          .join(ends[place], expected->ties[place]);
    }
  }
  return network;
}

}  // namespace epitie
