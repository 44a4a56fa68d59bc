#include "simulator/programmes/places.hpp"

#include <algorithm>
#include <utility>

#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

/// A surplus of more people than this is not put down to chance.
constexpr double chance_surplus = 3;
constexpr double years_to_repay = 10;

/// A part's value at both ends of a stretch, and at each listed year within it.
std::vector<double> turning_points(const Varying::Part& part, double from, double to) {
  std::vector<double> values{part.schedule.at(from)};
  for (const double year : part.schedule.years) {
    if (year > from) values.push_back(part.schedule.at(std::min(year, to)));
  }
  return values;
}

bool has_equal_parts(const Varying& varying) {
  std::vector<double> years{-infinity};
  for (const Varying::Part& part : varying.parts) {
    years.insert(years.end(), part.schedule.years.begin(), part.schedule.years.end());
  }
  return std::ranges::any_of(years, [&](double year) {
    std::vector<double> values;
    for (const Varying::Part& part : varying.parts) {
      if (part.schedule.at(year) > 0) values.push_back(part.schedule.at(year));
    }
    std::sort(values.begin(), values.end());
    return std::adjacent_find(values.begin(), values.end()) != values.end();
  });
}

}  // namespace

Coverage read_pooling(const ParameterReader& in, const VaryingValues& values, VaryingId share,
                      bool by_default) {
  const bool pooled =
      in.flag({.key = "pool_equal_groups",
               .fallback = by_default,
               .help = "Whether groups with the same coverage share their places, as one group "
                       "would. Otherwise each group that is named has its own"});
  if (!has_equal_parts(values[share])) {
    in.ignore("pool_equal_groups", "no two groups have the same coverage");
  }
  return {share, pooled};
}

bool is_ever_positive(const Varying::Part& part, double from, double to) {
  return std::ranges::max(turning_points(part, from, to)) > 0;
}

bool ever_falls(const Varying::Part& part, double from, double to) {
  return !std::ranges::is_sorted(turning_points(part, from, to));
}

Places::Count Places::Pool::total(std::span<const Count> by_part) const {
  Count sum;
  for (const std::size_t part : parts) {
    sum.people += by_part[part].people;
    sum.covered += by_part[part].covered;
  }
  return sum;
}

double Places::Pool::places_to_fill(double people) const {
  return places(people) - (share < 1 ? std::ceil(overdrawn / years_to_repay) : 0);
}

Places::Places(const World& world, Coverage coverage, KeyedRandom luck)
    : coverage_(coverage),
      luck_(luck),
      twins_(world.values[coverage.share].parts.size()),
      has_shared_(twins_.size()) {
  regroup(world.values[coverage_.share]);
}

void Places::begin_step(const World& world) {
  request_.begin_step(world);
  const Varying& varying = world.values[coverage_.share];
  if (!std::ranges::equal(shares_, varying.parts, {}, {}, &Varying::Part::now)) regroup(varying);
}

void Places::regroup(const Varying& varying) {
  const std::vector<Pool> before = std::exchange(pools_, {});
  const std::vector<std::size_t> twins_before = twins_;
  shares_.clear();
  owners_.clear();
  for (std::size_t part = 0; part < varying.parts.size(); ++part) {
    const double share = shares_.emplace_back(varying.parts[part].now);
    std::size_t& twin = twins_[part] = 0;
    while (twins_before[twin] != twins_before[part] || shares_[twin] != share) ++twin;
    const bool is_of_the_rest = !varying.parts[part].named && share == varying.value();
    const std::size_t owner = owners_.emplace_back(
        is_of_the_rest ? varying.parts.size() - 1 : Request::labelled_part(varying, part));
    const auto pool = std::ranges::find_if(pools_, [&](const Pool& each) {
      return coverage_.pooled ? each.share == share : owners_[each.parts.front()] == owner;
    });
    if (pool != pools_.end()) {
      pool->parts.push_back(part);
    } else {
      pools_.push_back({{part}, share, luck_.uniform_for(part)});
    }
  }
  for (Pool& pool : pools_) {
    const auto same = std::ranges::find(before, pool.parts, &Pool::parts);
    if (same == before.end()) continue;
    const double share = pool.share;
    pool = *same;
    pool.share = share;
  }
}

void Places::record(const World& world, std::span<const Count> by_part, double years) {
  const std::size_t parts = by_part.size();
  by_owner_.assign(parts, {});
  for (std::size_t part = 0; part < parts; ++part) {
    by_owner_[owners_[part]].people += by_part[part].people;
    by_owner_[owners_[part]].covered += by_part[part].covered;
  }
  for (Pool& pool : pools_) {
    const Count total = pool.total(by_part);
    const double surplus = total.covered - pool.places(total.people);
    if (surplus <= chance_surplus) {
      pool.overdrawn =
          std::clamp(pool.overdrawn + surplus * years, 0.0, chance_surplus * years_to_repay);
    }
    // Otherwise a group that had rounded down could never repay. To draw it sooner would round up
    // for good.
    const double moved = std::abs(total.people - std::exchange(pool.people_seen, total.people));
    pool.replaced += moved / (2 * std::max(total.people, 1.0));
    if (pool.replaced >= 1) {
      pool.replaced = 0;
      pool.rounding = luck_.at(world.now).uniform_for(pool.parts.front());
    }
    for (const std::size_t part : pool.parts) {
      const auto [people, covered] = by_owner_[part];
      if (people == 0) continue;
      if (people == total.people || pool.share == 0) {
        request_.hold(world, part, pool.share, people, covered, years);
        continue;
      }
      // Among those who share places, chance decides each part's number.
      has_shared_[part] = true;
      request_.hold(world, parts + part, pool.share, people, covered, years);
      request_.add(world, parts + part,
                   {.variance = people * pool.share * (1 - pool.share) * years});
    }
    if (parts > 1) request_.hold(world, 2 * parts, pool.share, total.people, total.covered, years);
  }
}

Request::Terms Places::terms(const World& world) const {
  Request::Terms terms = Request::terms_for(world.values[coverage_.share], Request::Kind::share);
  terms.memory = years_to_repay;
  return terms;
}

/// A part that had the others' share only for a while asked for nothing of its own then, so only
/// all together are judged in those years.
void Places::finish(Run& run, Request::Terms terms) const {
  const std::size_t parts = twins_.size();
  Request::Row all{"all", Request::Warn::always, Request::Warn::always};
  bool any_excused = false;
  bool any_judged = false;
  for (std::size_t part = 0; part < parts; ++part) {
    Request::Row row = terms.rows[part];
    row.excused = true;
    for (std::size_t other = 0; other < parts; ++other) {
      if (other != part && has_shared_[other] && twins_[other] == twins_[part]) row.excused = false;
    }
    if (has_shared_[part]) (row.excused ? any_excused : any_judged) = true;
    if (row.below != Request::Warn::always) all.below = row.below;
    if (row.above != Request::Warn::always) all.above = row.above;
    terms.rows.push_back(std::move(row));
  }
  if (any_excused) terms.rows.push_back(all);
  for (std::string* advice : {&terms.if_below, &terms.if_above}) {
    if (!any_judged) continue;
    *advice = fmt::format(
        "Groups with the same coverage share their places; to give each its own, set "
        "{}pool_equal_groups = false{}{}",
        terms.key.substr(0, terms.key.rfind('.') + 1), advice->empty() ? "" : ". ", *advice);
  }
  request_.finish(run, terms);
}

}  // namespace epitie
