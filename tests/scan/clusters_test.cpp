#include "scan/search/clusters.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "core/error.hpp"
#include "core/random.hpp"
#include "scan/search/null_model.hpp"

namespace epitie::scan {
namespace {

double x_log_share(double x, double total) { return x > 0 ? x * std::log(x / total) : 0; }

/// As in Kulldorff 1997.
double textbook_llr(CountModel model, Tally in, Tally all) {
  const auto fit = [&](Tally part) {
    const double others = model == CountModel::bernoulli ? part.people - part.cases : 0;
    return x_log_share(part.cases, part.people) + x_log_share(others, part.people);
  };
  return fit(in) + fit({all.people - in.people, all.cases - in.cases}) - fit(all);
}

struct Tried {
  double llr = 0;
  std::set<std::size_t> members;
};

/// Each centre's best circle on a plane, by trying them all.
std::vector<Tried> brute_force(const Places& places, const Search& search) {
  Tally all;
  for (const Place& place : places.all) all = {all.people + place.people, all.cases + place.cases};
  std::vector<Tried> best;
  for (const Place& centre : places.all) {
    std::map<std::tuple<double, double, double>, std::vector<std::size_t>> by_distance;
    for (std::size_t i = 0; i < places.all.size(); ++i) {
      const Place& place = places.all[i];
      const double squared = std::pow(place.x - centre.x, 2) + std::pow(place.y - centre.y, 2);
      if (std::sqrt(squared) <= search.max_radius_km)
        by_distance[{squared, place.x, place.y}].push_back(i);
    }
    Tried& own = best.emplace_back();
    Tally in;
    std::set<std::size_t> members;
    for (const auto& [distance, here] : by_distance) {
      for (const std::size_t i : here) {
        members.insert(i);
        in = {in.people + places.all[i].people, in.cases + places.all[i].cases};
      }
      if (in.people > search.max_share * all.people) break;
      const bool high = in.cases * all.people > all.cases * in.people;
      const bool sought =
          high ? search.rates != Rates::low && in.cases >= 2 : search.rates != Rates::high;
      const double llr = sought ? textbook_llr(places.model, in, all) : 0;
      if (llr > own.llr + 1e-7) own = {llr, members};
    }
  }
  return best;
}

/// A small grid, so that equal distances and shared points are common.
Places random_places(Random& random, std::size_t count, std::uint64_t most_people,
                     double prevalence) {
  Places places{.on_plane = true};
  for (std::size_t i = 0; i < count; ++i) {
    const auto draw = [&](std::uint64_t below) { return static_cast<double>(random.below(below)); };
    Place place{std::to_string(i), draw(12), draw(12), draw(most_people + 1)};
    for (int person = 0; person < place.people; ++person) place.cases += random.chance(prevalence);
    places.all.push_back(place);
  }
  return places;
}

std::pair<Places, Search> any_problem() {
  Random random(*rc::gen::arbitrary<std::uint64_t>(), 0, "problem");
  Places places = random_places(random, 1 + random.below(20), *rc::gen::element(1, 5, 40),
                                *rc::gen::element(0.02, 0.3, 0.95));
  places.model = *rc::gen::element(CountModel::bernoulli, CountModel::poisson);
  // Large counts take the 32-bit path; Poisson populations need not be whole.
  const double factor = *rc::gen::element(1, 1, 2000);
  for (Place& place : places.all) {
    place.cases *= factor;
    place.people *= factor * (places.model == CountModel::poisson ? 0.375 : 1);
  }
  return {places,
          {.rates = *rc::gen::element(Rates::high, Rates::low, Rates::both),
           .max_radius_km = *rc::gen::element(infinity, 2.0, 5.0),
           .max_share = *rc::gen::element(0.25, 0.5, 1.0),
           .replicates = 0,
           .seed = random()}};
}

bool nearly(double a, double b) { return std::abs(a - b) <= 1e-7 + 1e-10 * b; }

TEST(Scan, ClustersAreThoseOfABruteForceScan) {
  EXPECT_TRUE(rc::check([] {
    const auto problem = any_problem();
    std::vector<Tried> left = brute_force(problem.first, problem.second);
    std::erase_if(left, [](const Tried& circle) { return circle.llr == 0; });
    for (const Cluster& cluster : find_clusters(problem.first, problem.second).clusters) {
      const std::set<std::size_t> members(cluster.members.begin(), cluster.members.end());
      RC_ASSERT(std::ranges::count(left, members, &Tried::members) > 0);
      RC_ASSERT(nearly(cluster.llr, std::ranges::max(left, {}, &Tried::llr).llr));
      std::erase_if(left, [&](const Tried& circle) {
        return std::ranges::any_of(members,
                                   [&](std::size_t i) { return circle.members.contains(i); });
      });
    }
    RC_ASSERT(left.empty());
  }));
}

TEST(SlowScan, EachReplicatesMaximumIsThatOfABruteForceScan) {
  EXPECT_TRUE(rc::check([] {
    auto problem = any_problem();
    Places& places = problem.first;
    Search& search = problem.second;
    search.replicates = *rc::gen::element(1, 7, 140);
    const std::vector<double> maxima = find_clusters(places, search).null_llr;
    RC_PRE(!maxima.empty());
    const Sites sites(places, search);
    const NullSampler sampler = null_sampler(sites, places.model, search.seed);
    for (std::size_t replicate = 0; replicate < maxima.size(); replicate += 3) {
      const std::vector<std::int64_t> cases = sampler(replicate + 1);
      for (Place& place : places.all) place.cases = 0;
      for (std::size_t site = 0; site < cases.size(); ++site) {
        places.all[sites.all()[site].places.front()].cases = static_cast<double>(cases[site]);
      }
      RC_ASSERT(nearly(maxima[replicate],
                       std::ranges::max(brute_force(places, search), {}, &Tried::llr).llr));
    }
  }));
}

TEST(Scan, ReplicatesAreHypergeometricOrMultinomial) {
  const Places places{
      .all = {{"a", 0, 0, 1, 1}, {"b", 1, 0, 0, 0}, {"c", 2, 0, 2, 0}, {"d", 3, 0, 3, 1}},
      .on_plane = true};
  const Sites sites(places, {});
  // Two cases: the chance of each outcome, out of 15 pairs of people or 36 ordered draws.
  const std::map<std::vector<std::int64_t>, std::array<double, 2>> ways{
      {{2, 0, 0, 0}, {0, 1}}, {{0, 0, 2, 0}, {1, 4}}, {{0, 0, 0, 2}, {3, 9}},
      {{1, 0, 1, 0}, {2, 4}}, {{1, 0, 0, 1}, {3, 6}}, {{0, 0, 1, 1}, {6, 12}}};
  constexpr int draws = 40000;
  for (const CountModel model : {CountModel::bernoulli, CountModel::poisson}) {
    const NullSampler sampler = null_sampler(sites, model, 1);
    std::map<std::vector<std::int64_t>, double> seen;
    for (int replicate = 1; replicate <= draws; ++replicate) ++seen[sampler(replicate)];
    for (const auto& [outcome, count] : ways) {
      const double exact = model == CountModel::bernoulli ? count[0] / 15 : count[1] / 36;
      EXPECT_NEAR(seen[outcome] / draws, exact, 4 * std::sqrt(exact * (1 - exact) / draws));
    }
    EXPECT_EQ(seen.size(), ways.size());
  }
}

TEST(SlowScan, WithNoClusterPIsUniform) {
  constexpr int surveys = 1000;
  for (const CountModel model : {CountModel::bernoulli, CountModel::poisson}) {
    std::vector<double> p_values;
    for (std::uint64_t survey = 0; survey < surveys; ++survey) {
      Random random(survey, 0, "survey");
      Places places = random_places(random, 30, 100, model == CountModel::bernoulli ? 0.2 : 0);
      places.model = model;
      for (Place& place : places.all) {
        if (model == CountModel::bernoulli) break;
        for (double time = random.exponential(); time < place.people / 5; ++place.cases)
          time += random.exponential();
      }
      p_values.push_back(
          find_clusters(places, {.replicates = 99, .seed = survey, .threads = 1}).clusters.at(0).p);
    }
    for (const double level : {0.01, 0.05, 0.25, 0.5, 0.75, 0.95}) {
      const auto below = std::ranges::count_if(p_values, [&](double p) { return p <= level; });
      EXPECT_NEAR(static_cast<double>(below) / surveys, level,
                  3.5 * std::sqrt(level * (1 - level) / surveys));
    }
  }
}

std::string fingerprint(const Places& places, const Search& search) {
  const Findings found = find_clusters(places, search);
  std::string text;
  for (const Cluster& cluster : found.clusters) {
    text += fmt::format("\n{} {}:", cluster.llr, cluster.p);
    for (const std::size_t member : cluster.members) text += " " + places.all[member].id;
  }
  for (const double llr : found.null_llr) text += fmt::format(" {}", llr);
  return text;
}

TEST(Scan, ResultsDependOnTheSeedButNotOnRowOrderThreadsOrInstructions) {
  Random random(1, 0, "order");
  for (const CountModel model : {CountModel::bernoulli, CountModel::poisson}) {
    Places places = random_places(random, 60, 20, 0.2);
    places.model = model;
    places.on_plane = model == CountModel::bernoulli;
    for (Place& place : places.all) {
      if (model == CountModel::poisson)
        place = {place.id, place.x, place.y, place.people * 0.37, place.cases * 400};
    }
    const std::string first = fingerprint(places, {.replicates = 150, .threads = 1});
    EXPECT_NE(fingerprint(places, {.replicates = 150, .seed = 2}), first);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      if (target == HWY_SCALAR || target == HWY_EMU128) continue;  // the sort has chosen already
      hwy::SetSupportedTargetsForTest(target);
      std::ranges::shuffle(places.all, random);
      EXPECT_EQ(fingerprint(places, {.replicates = 150, .threads = 4}), first);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(Scan, MoreReplicatesExtendTheSameSequence) {
  Random random(1, 0, "rounds");
  const Places places = random_places(random, 8, 50, 0.2);
  const std::vector<double> longer = find_clusters(places, {.replicates = 4300}).null_llr;
  const std::vector<double> shorter = find_clusters(places, {.replicates = 200}).null_llr;
  ASSERT_EQ(longer.size(), 4300U);
  EXPECT_TRUE(std::equal(shorter.begin(), shorter.end(), longer.begin()));
  EXPECT_FALSE(std::equal(shorter.begin(), shorter.end(), longer.begin() + 4096));
}

TEST(Scan, ACircleCrossesThe180thMeridian) {
  const Places places{
      .all = {{"east", 179.9, 0, 20, 15}, {"west", -179.9, 0, 20, 15}, {"far", 100, 0, 200, 5}}};
  const Cluster first = find_clusters(places, {.max_radius_km = 30}).clusters.at(0);
  EXPECT_EQ(first.members.size(), 2U);
  EXPECT_NEAR(first.radius_km, 22.225, 0.001);
}

TEST(Scan, StopsWhenAsked) {
  Random random(1, 0, "stop");
  const std::atomic<bool> stop = true;
  EXPECT_THROW(find_clusters(random_places(random, 20, 20, 0.2), {.stop = &stop}), Cancelled);
}

}  // namespace
}  // namespace epitie::scan
