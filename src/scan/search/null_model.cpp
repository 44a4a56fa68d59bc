#include "scan/search/null_model.hpp"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <numeric>
#include <set>

#include "core/random.hpp"

// Each site first draws its cases independently. Random cases are then removed or added until the
// total is right. Both steps treat all people alike, so the result is exactly hypergeometric or
// multinomial, at a cost that follows the number of sites rather than of people.

namespace epitie::scan {
namespace {

using SiteCounts = std::vector<std::int64_t>;

std::int64_t sum_of(const SiteCounts& counts) {
  return std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
}

/// Takes away `number` of the individuals that `counts` holds, chosen at random.
void remove_at_random(SiteCounts& counts, std::int64_t number, Random& random) {
  const std::int64_t total = sum_of(counts);
  std::set<std::int64_t> chosen;
  while (std::ssize(chosen) < number) chosen.insert(static_cast<std::int64_t>(random.below(total)));
  std::int64_t passed = 0;
  auto next = chosen.begin();
  for (std::int64_t& count : counts) {
    passed += count;
    for (; next != chosen.end() && *next < passed; ++next) --count;
  }
}

NullSampler bernoulli_sampler(const Sites& sites, std::uint64_t seed) {
  std::vector<boost::random::binomial_distribution<std::int64_t>> draws;
  for (const Site& site : sites.all()) {
    draws.emplace_back(static_cast<std::int64_t>(site.people), sites.cases() / sites.people());
  }
  return [&sites, seed, draws](std::uint64_t replicate) {
    Random random(seed, replicate, "scan");
    SiteCounts counts(draws.size());
    for (std::size_t i = 0; i < draws.size(); ++i) counts[i] = draws[i](random);
    const auto swap_cases_and_others = [&] {
      for (std::size_t i = 0; i < draws.size(); ++i) counts[i] = draws[i].t() - counts[i];
    };
    const std::int64_t surplus = sum_of(counts) - sites.cases();
    if (surplus < 0) swap_cases_and_others();
    remove_at_random(counts, std::abs(surplus), random);
    if (surplus < 0) swap_cases_and_others();
    return counts;
  };
}

NullSampler poisson_sampler(const Sites& sites, std::uint64_t seed) {
  std::vector<std::pair<std::size_t, boost::random::poisson_distribution<std::int64_t>>> draws;
  std::vector<double> people_so_far;
  for (const Site& site : sites.all()) {
    const double expected = site.people * sites.cases() / sites.people();
    if (expected > 0) draws.emplace_back(people_so_far.size(), expected);
    people_so_far.push_back(site.people + (people_so_far.empty() ? 0 : people_so_far.back()));
  }
  return [&sites, seed, draws, people_so_far](std::uint64_t replicate) {
    Random random(seed, replicate, "scan");
    SiteCounts counts(people_so_far.size());
    for (const auto& [site, draw] : draws) counts[site] = draw(random);
    const std::int64_t surplus = sum_of(counts) - sites.cases();
    remove_at_random(counts, surplus, random);
    for (std::int64_t added = 0; added < -surplus; ++added) {
      const double person = random.uniform() * sites.people();
      ++counts[std::ranges::upper_bound(people_so_far, person) - people_so_far.begin()];
    }
    return counts;
  };
}

}  // namespace

NullSampler null_sampler(const Sites& sites, CountModel model, std::uint64_t seed) {
  return model == CountModel::bernoulli ? bernoulli_sampler(sites, seed)
                                        : poisson_sampler(sites, seed);
}

}  // namespace epitie::scan
