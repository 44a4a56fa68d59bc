#include "scan/search/clusters.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/table.hpp"
#include "platform/parallel.hpp"
#include "scan/search/monte_carlo.hpp"

namespace epitie::scan {
namespace {

struct BestCircle {
  std::size_t centre = 0;
  std::size_t sites = 0;
  double llr = 0;
};

/// High and low circles compete, and the smaller wins a tie.
BestCircle best_circle(const Sites& sites, const Likelihood& likelihood, std::size_t centre) {
  std::vector<Circle> circles;
  sites.find_circles(centre, circles);
  BestCircle best{.centre = centre};
  double cases = 0;
  for (std::size_t i = 0; i < circles.size(); ++i) {
    cases += static_cast<double>(sites.all()[circles[i].site].cases);
    if (likelihood.bound(circles[i].people).at(cases) <= best.llr) continue;
    const double llr = likelihood.llr(circles[i].people, cases);
    if (llr > best.llr) best = {centre, i + 1, llr};
  }
  return best;
}

/// Ties go to the centre whose id sorts first as text, as in SaTScan.
std::vector<BestCircle> ranked_circles(const Places& places, const Sites& sites,
                                       const Likelihood& likelihood, const Search& search) {
  std::vector<BestCircle> ranked(sites.all().size());
  parallel_for(ranked.size(), [&](std::size_t centre) {
    if (search.stop != nullptr && *search.stop) throw Cancelled();
    ranked[centre] = best_circle(sites, likelihood, centre);
  });
  std::erase_if(ranked, [](const BestCircle& circle) { return circle.sites == 0; });
  const auto id = [&](const BestCircle& circle) -> const std::string& {
    return places.all[sites.all()[circle.centre].places.front()].id;
  };
  std::ranges::sort(ranked, [&](const BestCircle& a, const BestCircle& b) {
    return a.llr != b.llr ? a.llr > b.llr : id(a) < id(b);
  });
  return ranked;
}

double monte_carlo_p(double llr, const std::vector<double>& null_llr) {
  if (null_llr.empty()) return missing;
  // Different counts can give the same ratio but for rounding.
  const double tied = llr * (1 - 1e-11);
  const auto as_large = std::ranges::count_if(null_llr, [&](double null) { return null >= tied; });
  return static_cast<double>(1 + as_large) / static_cast<double>(1 + null_llr.size());
}

Cluster cluster_of(const Places& places, const Sites& sites, const std::vector<Circle>& circles) {
  Cluster cluster{.radius_km = sites.distance_km(circles.front().site, circles.back().site)};
  for (const Circle& circle : circles) {
    for (const std::size_t place : sites.all()[circle.site].places) {
      cluster.members.push_back(place);
      cluster.people += places.all[place].people;
      cluster.cases += places.all[place].cases;
    }
  }
  cluster.high = cluster.cases * sites.people() > circles.back().people * sites.cases();
  return cluster;
}

Search reporting_search(Search search) {
  search.max_radius_km = std::min(search.max_radius_km, search.reported_max_radius_km);
  search.max_share = std::min(search.max_share, search.reported_max_share);
  return search;
}

Findings scan_sites(const Places& places, const Sites& tested, const Search& search) {
  const Likelihood likelihood(places.model, tested.people(), tested.cases(), search);
  Findings found;
  found.null_llr =
      null_maxima(tested, likelihood, null_sampler(tested, places.model, search.seed), search);
  std::optional<Sites> smaller;
  const Sites& sites =
      search.limits_reports() ? smaller.emplace(places, reporting_search(search)) : tested;
  std::vector<bool> taken(sites.all().size());
  std::vector<Circle> circles;
  for (const BestCircle& best : ranked_circles(places, sites, likelihood, search)) {
    if (taken[best.centre]) continue;
    sites.find_circles(best.centre, circles);
    circles.resize(best.sites);
    if (std::ranges::any_of(circles, [&](const Circle& part) { return taken[part.site]; }))
      continue;
    for (const Circle& part : circles) taken[part.site] = true;
    Cluster& cluster = found.clusters.emplace_back(cluster_of(places, sites, circles));
    cluster.llr = best.llr;
    cluster.p = monte_carlo_p(best.llr, found.null_llr);
    if (cluster.p == 1) break;
  }
  return found;
}

}  // namespace

Findings find_clusters(const Places& places, const Search& search) {
  if (places.all.empty()) return {};
  const Sites sites(places, search);
  if (sites.cases() > std::numeric_limits<std::int32_t>::max()) {
    throw InputError("{} has {} cases; the limit is {}", places.source, sites.cases(),
                     std::numeric_limits<std::int32_t>::max());
  }
  const bool all_positive =
      places.model == CountModel::bernoulli && sites.cases() == sites.people();
  if (sites.cases() == 0 || all_positive) return {};
  Findings findings;
  with_threads(search.threads, [&] { findings = scan_sites(places, sites, search); });
  return findings;
}

}  // namespace epitie::scan
