#include "scan/search/likelihood.hpp"

#include <algorithm>
#include <cmath>

namespace epitie::scan {
namespace {

/// log1p keeps the digits that a ratio near 1 would lose among millions of people.
double cell_term(double observed, double expected) {
  return observed > 0 ? observed * std::log1p((observed - expected) / expected) : 0;
}

}  // namespace

Likelihood::Likelihood(CountModel model, double people, std::int64_t cases, const Search& search)
    : bernoulli_(model == CountModel::bernoulli),
      people_(people),
      cases_(static_cast<double>(cases)),
      fewest_high_(search.rates == Rates::low ? infinity : search.min_cases_high),
      fewest_low_(search.rates == Rates::high ? infinity : search.min_cases_low) {}

double Likelihood::llr(double people, double cases) const {
  const double excess = cases * people_ - people * cases_;
  if (excess == 0 || cases < (excess > 0 ? fewest_high_ : fewest_low_)) return 0;
  const double outside = people_ - people;
  const double rate = cases_ / people_;
  const double of_cases =
      cell_term(cases, people * rate) + cell_term(cases_ - cases, outside * rate);
  if (!bernoulli_) return of_cases;
  const double others = (people_ - cases_) / people_;
  return of_cases + (cell_term(people - cases, people * others) +
                     cell_term(outside - (cases_ - cases), outside * others));
}

Bound Likelihood::bound(double people) const {
  if (people == 0) return {};
  // The reciprocal of each cell's expected count.
  const double per_case = people_ / cases_;
  const double per_other = bernoulli_ ? people_ / (people_ - cases_) : 0;
  const double inside = 1 / people;
  const double outside = 1 / (people_ - people);
  const auto squared = [](double value) { return value * value; };
  constexpr double half = 0.5 * (1 + 1e-6);  // with room for rounding
  return {.expected = people * cases_ / people_,
          .square = half * (per_case + per_other) * (inside + outside),
          .cube_high = half * (squared(per_case * outside) + squared(per_other * inside)),
          .cube_low = half * (squared(per_case * inside) + squared(per_other * outside))};
}

DullCounts<std::int64_t> Likelihood::dull_counts(const Bound& bound, double llr) const {
  const auto all = static_cast<std::int64_t>(cases_);
  if (bound.square == 0) return {0, all};
  // The excess at which the cubic reaches `llr` is at most `widest`, and so at least `reach`.
  const double widest = std::sqrt(llr / bound.square);
  const auto reach = [&](double cube) { return std::sqrt(llr / (bound.square + widest * cube)); };
  const double most = std::max(bound.expected + reach(bound.cube_high), fewest_high_ - 1);
  const double fewest = std::isinf(fewest_low_) ? 0 : bound.expected - reach(bound.cube_low);
  // Truncation rounds both inwards, and is quicker than floor and ceil.
  return {all - static_cast<std::int64_t>(std::min(cases_ - fewest, cases_)),
          static_cast<std::int64_t>(std::min(most, cases_))};
}

}  // namespace epitie::scan
