#include "simulator/programmes/enrolment.hpp"

#include <algorithm>

#include "simulator/programmes/rounds.hpp"

namespace epitie {

Enrolment::Enrolment(const World& world, Coverage coverage, VaryingId uptake, const Group& eligible,
                     KeyedRandom luck)
    : rate_(uptake),
      uptake_(world, uptake, comes_forward, luck.with(1), states, world.values[coverage.share],
              eligible),
      places_(world, coverage, luck.with(2)),
      luck_(luck.with(3)),
      counts_(world.values[coverage.share].parts.size()) {}

void Enrolment::reseed(World& world, const Module& owner, KeyedRandom luck) {
  uptake_.reseed(world, owner, luck.with(1));
  luck_ = luck.with(3);
}

void Enrolment::begin_step(World& world, const Module& owner, double years,
                           const Actions& actions) {
  uptake_.begin_step(world, owner);
  places_.begin_step(world);
  has_waited_ = has_waited_ || !std::isinf(std::ranges::min(uptake_.rates()));
  round_years_ = schedule_rounds(world, owner, years, round);
  on_event(world, owner, {.kind = round}, actions);
}

void Enrolment::on_event(World& world, const Module& owner, const Event& event,
                         const Actions& actions) {
  if (event.kind == round) {
    fill(world, owner, actions);
    count();
    places_.record(world, counts_, round_years_);
  } else if (const std::optional<PersonId> person = uptake_.on_event(world, owner, event)) {
    actions.enrol(*person);
    fill(world, owner, actions);
  }
}

void Enrolment::count() {
  std::fill(counts_.begin(), counts_.end(), Places::Count{});
  for (std::size_t group = 0; group < roster().groups(); ++group) {
    Places::Count& part = counts_[group / uptake_.rates().size()];
    for (const State state : {waiting, enrolled, barred})
      part.people += roster().count(group, state);
    part.covered += roster().count(group, enrolled);
  }
}

/// Those who wait are drawn here only where their uptake is at once.
PersonId Enrolment::draw(const Places::Pool& pool, State state) {
  const std::vector<double>& rates = uptake_.rates();
  const auto for_each_list = [&](auto visit) {
    for (const std::size_t part : pool.parts) {
      for (std::size_t i = 0; i < rates.size(); ++i) {
        if (state == waiting && !std::isinf(rates[i])) continue;
        visit(roster().members(part * rates.size() + i, state));
      }
    }
  };
  std::ptrdiff_t total = 0;
  for_each_list([&](const std::vector<PersonId>& list) { total += std::ssize(list); });
  if (total == 0) return nobody;
  auto place = static_cast<std::ptrdiff_t>(luck_.uniform() * static_cast<double>(total));
  PersonId drawn = nobody;
  for_each_list([&](const std::vector<PersonId>& list) {
    if (place >= 0 && place < std::ssize(list)) drawn = list[place];
    place -= std::ssize(list);
  });
  return drawn;
}

void Enrolment::fill(World& world, const Module& owner, const Actions& actions) {
  count();
  for (const Places::Pool& pool : places_.pools()) {
    const auto [people, covered] = pool.total(counts_);
    auto vacant = static_cast<long>(
        (actions.dismiss ? pool.places(people) : pool.places_to_fill(people)) - covered);
    while (vacant > 0 || (vacant < 0 && actions.dismiss)) {
      const PersonId person = draw(pool, vacant > 0 ? waiting : enrolled);
      if (person == nobody) break;
      (vacant > 0 ? actions.enrol : actions.dismiss)(person);
      vacant += vacant > 0 ? -1 : 1;
    }
    // With no limit, a newcomer need not wait for the next round to find a place.
    const bool open = vacant > 0 || pool.share == 1;
    for (const std::size_t part : pool.parts) uptake_.set_open(world, owner, part, open);
  }
}

Request::Terms Enrolment::terms(const World& world) const {
  Request::Terms terms = places_.terms(world);
  if (!has_waited_) return terms;
  for (Request::Row& row : terms.rows) row.below = Request::Warn::unless_peak_is_met;
  terms.if_below = fmt::format(
      "People come forward too slowly: raise {}, or set the coverage to 1 if it is no limit",
      world.values[rate_].key);
  return terms;
}

void Enrolment::finish(const World& world, Run& run, const Request::Terms& terms) {
  places_.finish(run, terms);
  uptake_.finish(world, run);
}

}  // namespace epitie
