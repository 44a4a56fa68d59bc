#include "population/population.hpp"

#include <algorithm>
#include <boost/integer/mod_inverse.hpp>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>
#include <utility>

namespace epitie {
namespace {

double age_at_quantile(const std::vector<AgeShare>& bands, double quantile) {
  for (const AgeShare& band : bands) {
    if (quantile < band.share) return std::lerp(band.from, band.below, quantile / band.share);
    quantile -= band.share;
  }
  return bands.back().from;
}

void assign_level(const DrawnAttribute& attribute, const VaryingValues& values, double quantile,
                  Newcomer& person) {
  double total = 0;
  for (const VaryingId share : attribute.shares) total += values[share].of(person.traits);
  quantile *= total;
  std::size_t level = 0;
  for (; level + 1 < attribute.shares.size(); ++level) {
    quantile -= values[attribute.shares[level]].of(person.traits);
    if (quantile < 0) break;
  }
  person.traits.levels = with_level(person.traits.levels, attribute.category, level);
  if (attribute.number) person.numbers[*attribute.number] = attribute.level_numbers[level];
}

/// How unevenly two strides go round `count` places together: the sum of the partial quotients of
/// their ratio, which bounds the discrepancy of the points that they give. Both are coprime to it.
std::size_t unevenness(std::size_t one, std::size_t other, std::size_t count) {
  const auto inverse = boost::integer::mod_inverse<std::int64_t>(static_cast<std::int64_t>(other),
                                                                 static_cast<std::int64_t>(count));
  auto rest = static_cast<std::size_t>(static_cast<__uint128_t>(one) * inverse % count);
  std::size_t sum = 0;
  for (std::size_t whole = count; rest != 0; std::swap(whole, rest)) {
    sum += whole / rest;
    whole %= rest;
  }
  return sum;
}

/// Visits 0 .. count - 1 once each, in an order that is spread evenly at every scale, both by
/// itself and against the `earlier` ones, as in a lattice rule. Otherwise a rare level could fall
/// on a few ages.
class EvenOrder {
 public:
  EvenOrder(std::size_t count, std::span<const EvenOrder> earlier, Random& random)
      : count_(count), position_(random.below(count)) {
    if (count < 3) return;
    std::size_t least = ~std::size_t{0};
    for (int candidate = 1; candidate <= 200; ++candidate) {
      const double fraction = std::fmod(candidate * std::numbers::phi, 1);
      const auto stride = static_cast<std::size_t>(fraction * static_cast<double>(count));
      if (std::gcd(stride, count) != 1) continue;
      std::size_t worst = unevenness(stride, 1, count);
      for (std::size_t i = 0; i < earlier.size() && worst < least; ++i) {
        worst = std::max(worst, unevenness(stride, earlier[i].stride_, count));
      }
      if (worst >= least) continue;
      least = worst;
      stride_ = stride;
    }
  }

  double next_quantile() {
    position_ = (position_ + stride_) % count_;
    return (static_cast<double>(position_) + 0.5) / static_cast<double>(count_);
  }

 private:
  std::size_t count_;
  std::size_t position_;
  std::size_t stride_ = 1;
};

}  // namespace

People Population::draw_initial(std::size_t count, const VaryingValues& values,
                                Random& random) const {
  People people(vocabulary.numbers.size(), turnover != Turnover::closed);
  people.reserve(count + count / 8);
  const auto men = static_cast<std::size_t>(std::llround(male_share * static_cast<double>(count)));
  // A stream apart, so that ages do not depend on how many attributes there are.
  Random shuffling(random(), 0, "attributes");
  Newcomer person{.numbers = std::vector<float>(vocabulary.numbers.size())};
  for (const std::size_t sex : {0, 1}) {
    const std::size_t wanted = sex == 1 ? men : count - men;
    if (wanted == 0) continue;
    std::vector<EvenOrder> orders;
    for (std::size_t i = 0; i < drawn.size(); ++i)
      orders.push_back(EvenOrder(wanted, orders, shuffling));
    for (std::size_t i = 0; i < wanted; ++i) {
      person.traits.levels = sex;
      if (!rows[sex].empty()) person = rows[sex][(2 * i + 1) * rows[sex].size() / (2 * wanted)];
      if (!rows_have_ages) {
        const double place = rows[sex].empty() ? (static_cast<double>(i) + random.uniform()) /
                                                     static_cast<double>(wanted)
                                               : random.uniform();
        person.traits.age = age_at_quantile(ages[sex], place);
      }
      for (std::size_t k = 0; k < drawn.size(); ++k) {
        assign_level(drawn[k], values, orders[k].next_quantile(), person);
      }
      people.add(person, 0);
    }
  }
  return people;
}

Newcomer Population::draw_entrant(bool male, const VaryingValues& values, Random& random) const {
  const std::vector<Newcomer>& alike = rows[male ? 1 : 0];
  Newcomer person = alike.empty()
                        ? Newcomer{{male ? 1U : 0U}, std::vector<float>(vocabulary.numbers.size())}
                        : alike[random.below(alike.size())];
  person.traits.age = entry_age;
  for (const DrawnAttribute& attribute : drawn) {
    assign_level(attribute, values, random.uniform(), person);
  }
  return person;
}

AgeSpan Population::ages_within(const Group& group, double years) const {
  AgeSpan span;
  const auto widen = [&](double from, double below) {
    span = {std::min(span.from, from), std::max(span.below, below)};
  };
  for (const std::size_t sex : {0, 1}) {
    if (male_share == (sex == 0 ? 1 : 0)) continue;
    if (level_of(group.mask, 0) != 0 && level_of(group.levels, 0) != sex) continue;
    if (rows_have_ages) {
      for (const Newcomer& row : rows[sex]) {
        widen(std::floor(row.traits.age), std::floor(row.traits.age) + 1);
      }
    } else {
      for (const AgeShare& band : ages[sex]) {
        if (band.share > 0) widen(band.from, band.below);
      }
    }
  }
  if (!span.empty() && turnover != Turnover::closed)
    span = {entry_age, std::ceil(span.below + years)};
  return {std::max({span.from, entry_age, group.age_from}),
          std::min({span.below, exit_age, group.age_below})};
}

Rate Population::exit_rate(const Group& group, double year) const {
  if (turnover == Turnover::closed) return {};
  const double from = std::max(entry_age, group.age_from);
  const double to = std::min(exit_age, group.age_below);
  const bool of_one_sex = level_of(group.mask, 0) != 0;
  const double men = of_one_sex ? static_cast<double>(level_of(group.levels, 0)) : male_share;
  const double stay = men * life_table.expected_years(true, from, year, to) +
                      (1 - men) * life_table.expected_years(false, from, year, to);
  return {stay > 0 ? 1 / stay : 0};
}

}  // namespace epitie
