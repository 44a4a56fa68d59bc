#pragma once

// What must hold in any run, as RapidCheck assertions.

#include <rapidcheck.h>

#include <map>
#include <set>

#include "simulator/coinfections/coinfections.hpp"
#include "simulator/engine/peer.hpp"
#include "simulator/engine/run/simulation.hpp"

// RC_ASSERT builds its message even when it holds, which would take most of the tests' time.
#define EPITIE_MUST(...) \
  if (!(__VA_ARGS__)) RC_FAIL(#__VA_ARGS__)

namespace epitie::test {

inline void check_people(const Plan& plan, const World& world) {
  Totals seen;
  std::size_t people = 0;
  std::size_t men = 0;
  world.people.for_each([&](PersonId person) {
    const Health health = world.health(person);
    const Traits traits = world.traits(person);
    const std::size_t sex = traits.male() ? 1 : 0;
    ++people;
    men += sex;
    seen.infected[sex] += health.infected;
    seen.diagnosed[sex] += health.diagnosed;
    seen.on_art[sex] += health.on_art;
    seen.circumcised += health.circumcised;
    seen.on_prep[0] += health.on_prep;
    const bool possible =
        !(health.infected ? health.on_prep : health.diagnosed) &&
        (health.diagnosed || !health.on_art) && (sex == 1 || !health.circumcised) &&
        traits.age >= plan.population->entry_age && traits.age <= plan.population->exit_age + 1e-6;
    EPITIE_MUST(possible);
  });
  const Totals& totals = world.totals;
  EPITIE_MUST(people == world.people.size() && men == world.people.men());
  RC_ASSERT(seen.infected == totals.infected);
  RC_ASSERT(seen.diagnosed == totals.diagnosed);
  RC_ASSERT(seen.on_art == totals.on_art);
  RC_ASSERT(seen.circumcised == totals.circumcised);
  RC_ASSERT(seen.on_prep[0] == totals.on_prep[0] + totals.on_prep[1]);
}

inline void check_ties(const Plan& plan, const World& world) {
  std::set<std::array<PersonId, 3>> pairs;
  std::vector<std::size_t> counts(plan.network.layers.size());
  std::vector degrees(world.people.slots(), std::vector<int>(counts.size()));
  std::vector<double> sums(plan.network.statistics.size());
  world.network.for_each_tie([&](const Tie& tie) {
    EPITIE_MUST(world.people.present(tie.first) && world.people.present(tie.second) &&
                tie.first != tie.second);
    const Traits one = world.traits(tie.first);
    const Traits other = world.traits(tie.second);
    EPITIE_MUST(plan.network.layers[tie.layer].permits(one, other));
    EPITIE_MUST(
        pairs.insert({tie.layer, std::min(tie.first, tie.second), std::max(tie.first, tie.second)})
            .second);
    ++counts[tie.layer];
    for (const PersonId end : {tie.first, tie.second}) ++degrees[end][tie.layer];
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const Statistic& statistic = plan.network.statistics[i];
      if (statistic.layer != tie.layer || !statistic.of_tie) continue;
      sums[i] += statistic.of_tie(one, other) *
                 (statistic.numeric ? statistic.numeric->of(one.age, other.age) : 1);
    }
  });
  for (std::size_t layer = 0; layer < counts.size(); ++layer) {
    const LayerSpec& spec = plan.network.layers[layer];
    const Value* rule = plan.scenario.find("network." + spec.name + ".rule");
    const bool is_marriage = rule != nullptr && *rule == Value("share");
    std::size_t eligible = 0;
    world.people.for_each([&](PersonId person) {
      eligible += spec.eligible.contains(world.traits(person)) ? 1 : 0;
      EPITIE_MUST(world.network.degree(person, layer) == degrees[person][layer]);
      EPITIE_MUST(degrees[person][layer] <=
                  (is_marriage ? 1 : world.value_for(spec.max_degree, person)));
    });
    EPITIE_MUST(world.network.ties(layer) == counts[layer]);
    EPITIE_MUST(world.network.eligible(layer) == eligible);
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const Statistic& statistic = plan.network.statistics[i];
    if (plan.network.layers[statistic.layer].of_contacts) continue;  // it counts those expected
    world.people.for_each([&](PersonId person) {
      if (statistic.of_person)
        sums[i] += statistic.of_person(world.traits(person), degrees[person]);
    });
    EPITIE_MUST(std::abs(sums[i] - world.network.count(i)) < 1e-6);
  }
}

inline void check_coinfections(const Plan& plan, const World& world) {
  if (plan.scenario.child("coinfections") == nullptr) return;
  Coinfections& state = Peer<Coinfections>().in(world);
  for (std::size_t i = 0; i < state.specs().all.size(); ++i) {
    const CoinfectionSpec& spec = state.specs().all[i];
    world.people.for_each([&](PersonId person) {
      const bool infected = state.stage(world, i, person) != CoinfectionSpec::susceptible;
      const bool carried = (state.carried(person).infected & only(i)) != 0;
      EPITIE_MUST(carried == (infected && !spec.from_bites) &&
                  !(infected && spec.name == "absent"));
    });
  }
}

/// A run's exports, by which it is judged without the world that made them.
class History {
 public:
  explicit History(const Run& run) : run_(run) {
    const Table& people = run.details.at("people");
    for (std::size_t row = 0; row < people.rows(); ++row) {
      const double exit = people.numbers("exit")[row];
      lives_[people.numbers("id")[row]] = {
          people.numbers("entry")[row], std::isnan(exit) ? infinity : exit,
          people.numbers("infected")[row], people.column("exit_reason").text(row) == "aids"};
    }
    const Table& ties = run.details.at("ties");
    const std::array columns{&ties.numbers("from"), &ties.numbers("to"), &ties.numbers("start"),
                             &ties.numbers("end")};
    for (std::size_t row = 0; row < ties.rows(); ++row) {
      spells_.emplace(std::minmax((*columns[0])[row], (*columns[1])[row]),
                      std::pair{(*columns[2])[row], (*columns[3])[row]});
    }
  }

  /// People, infected people and ties.
  std::array<double, 3> counts_at(double time) const {
    std::array<double, 3> counts{};
    for (const auto& [id, life] : lives_) {
      if (life.entry > time || life.exit <= time) continue;
      ++counts[0];
      counts[1] += life.infected <= time ? 1 : 0;
    }
    for (const auto& [pair, spell] : spells_)
      counts[2] += spell.first <= time && time < spell.second ? 1 : 0;
    return counts;
  }

  void check_ties_lie_within_lives() const {
    for (const auto& [pair, spell] : spells_) {
      const bool within = lives_.at(pair.first).spans(spell.first, spell.second) &&
                          lives_.at(pair.second).spans(spell.first, spell.second);
      EPITIE_MUST(within);
    }
  }

  /// Everyone infected was so once: as a seed, by a worker, or by an infected partner of the time.
  void check_infections(double infections, double deaths, bool has_workers) const {
    const Table& table = run_.details.at("transmissions");
    std::set<double> explained;
    std::set<double> seeding_times;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const double source = table.numbers("from")[row];
      const double target = table.numbers("to")[row];
      const double time = table.numbers("time")[row];
      EPITIE_MUST(explained.insert(target).second && lives_.at(target).infected == time &&
                  lives_.at(target).spans(time, time));
      if (table.column("stage").text(row) == "seed") {
        seeding_times.insert(time);
        continue;
      }
      --infections;
      const bool has_source = std::isnan(source) ? has_workers
                                                 : lives_.at(source).infected <= time &&
                                                       were_tied(source, target, time);
      EPITIE_MUST(has_source);
    }
    for (const auto& [id, life] : lives_) {
      EPITIE_MUST(explained.contains(id) == !std::isnan(life.infected));
      deaths -= life.died_of_aids && explained.contains(id) ? 1 : 0;
    }
    EPITIE_MUST(infections == 0 && deaths == 0 && seeding_times.size() <= 1U);
  }

  /// A participant is found infected at the first visit after it happened, and was there for it.
  void check_participants(double between_visits) const {
    const Table& table = run_.details.at("participants");
    std::set<double> recruits;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (table.column("arm").text(row) == "community") continue;
      const Life& life = lives_.at(table.numbers("id")[row]);
      const double recruited = table.numbers("recruited")[row];
      const double last_seen = recruited + table.numbers("time")[row];
      EPITIE_MUST(recruits.insert(table.numbers("id")[row]).second &&
                  life.spans(recruited, last_seen));
      EPITIE_MUST((table.numbers("infected")[row] == 1) == (life.infected <= last_seen));
      EPITIE_MUST(!(life.infected <= std::max(recruited, last_seen - between_visits)));
    }
  }

 private:
  struct Life {
    double entry, exit, infected;
    bool died_of_aids;

    bool spans(double from, double to) const { return entry <= from && from <= to && to <= exit; }
  };

  bool were_tied(double one, double other, double time) const {
    const auto [first, last] = spells_.equal_range(std::minmax(one, other));
    return std::any_of(first, last, [&](const auto& spell) {
      return spell.second.first <= time && time <= spell.second.second;
    });
  }

  const Run& run_;
  std::map<double, Life> lives_;
  std::multimap<std::pair<double, double>, std::pair<double, double>> spells_;
};

}  // namespace epitie::test
