#include "simulator/engine/run/misses.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {
namespace {

/// By how much a year's miss is larger than one that would not matter.
double beyond_tolerance(const Request::Entry& entry, std::size_t year, const Request::Terms& terms,
                        double sign) {
  const double share = year < 2 ? terms.tolerance : terms.drift;
  const double most = entry.weight > 0 ? terms.most * entry.weight : 0;
  return sign * (entry.realised - entry.asked) -
         std::clamp(share * std::abs(entry.asked), terms.least * entry.weight, most);
}

bool meets_its_peak(std::span<const Request::Entry> years, std::span<const double> beyond,
                    double sign) {
  constexpr double nearly = 0.9999;
  double peak = 0;
  for (const Request::Entry& entry : years) {
    if (entry.weight > 0) peak = std::max(peak, entry.asked / entry.weight);
  }
  // A ceiling of 1 and a floor of 0 are no limits.
  if (peak == 0 || (sign < 0 && peak > nearly)) return true;
  for (std::size_t year = 0; year < years.size(); ++year) {
    const Request::Entry& entry = years[year];
    if (entry.weight > 0 && entry.asked > nearly * peak * entry.weight && beyond[year] <= 0) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::optional<Miss> find_miss(std::span<const Request::Entry> years, const Request::Terms& terms,
                              Request::Warn when, double sign, double comparisons) {
  if (when == Request::Warn::never) return std::nullopt;
  std::vector<double> beyond;
  beyond.reserve(years.size());
  for (const Request::Entry& entry : years) {
    beyond.push_back(beyond_tolerance(entry, beyond.size(), terms, sign));
  }
  if (when == Request::Warn::unless_peak_is_met && meets_its_peak(years, beyond, sign)) {
    return std::nullopt;
  }

  if (when == Request::Warn::unless_only_at_first) {
    const auto met = std::ranges::find_if(years, [&](const Request::Entry& entry) {
      return entry.asked > 0 && sign * (entry.realised - entry.asked) < 0.03 * entry.asked;
    });
    if (met != years.end()) std::fill_n(beyond.begin(), met - years.begin(), 0);
  }

  // Bernstein's inequality, which holds for few events too, shared out over both signs and about
  // three stretches a year.
  constexpr double false_alarms = 0.001;
  const double limit = 2 * std::log(6 * comparisons / false_alarms);
  const double one_event = terms.kind == Request::Kind::level ? 0 : 1;
  std::vector<bool> missed(years.size());
  for (std::size_t length = 1; length < 2 * years.size(); length *= 2) {
    for (std::size_t from = 0; from < years.size(); from += std::max<std::size_t>(length / 2, 1)) {
      const std::size_t to = std::min(from + length, years.size());
      double excess = 0;
      double variance = 0;
      for (std::size_t year = from; year < to; ++year) {
        excess += beyond[year];
        variance += years[year].variance;
      }
      variance *= std::clamp(terms.memory, 1.0, static_cast<double>(to - from));
      if (excess <= 0 || excess * excess <= limit * (variance + one_event * excess / 3)) continue;
      for (std::size_t year = from; year < to; ++year) missed[year] = beyond[year] > 0;
    }
  }

  std::optional<Miss> miss;
  for (std::size_t year = 0; year < years.size(); ++year) {
    if (!missed[year]) continue;
    if (!miss) miss = Miss{.first = year};
    miss->last = year;
    miss->sum.weight += years[year].weight;
    miss->sum.asked += years[year].asked;
    miss->sum.realised += years[year].realised;
  }
  return miss;
}

}  // namespace epitie
