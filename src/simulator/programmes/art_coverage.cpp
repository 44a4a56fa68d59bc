#include "simulator/programmes/art_coverage.hpp"

#include <algorithm>

#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"
#include "simulator/programmes/care.hpp"

namespace epitie {
namespace {

struct ArtParameters {
  VaryingId coverage{};
  bool by_cd4 = true;
  double eligible_cd4 = 0;
  std::vector<double> starting_cd4;  // the chance of a starting count of at most 0, 1, 2, ...
  VaryingId full_adherers{};
  VaryingId partial_adherence{};
};

class ArtCoverage : public Copyable<ArtCoverage> {
 public:
  explicit ArtCoverage(ArtParameters parameters) : p_(std::move(parameters)) {}

  Interests interests() const override { return {.flags_followed = {}}; }
  void start(World& world) override {
    infected_ = Roster(world.values[p_.coverage], {}, states);
    world.people.for_each([&](PersonId person) {
      if (world.is_infected(person)) infected(world, {person});
    });
  }
  void infected(World& world, const Infection& infection) override {
    // Kept, since a trial goes on with new random numbers, and a second draw could only delay ART.
    starting_counts_[infection.target] =
        static_cast<std::uint16_t>(std::upper_bound(p_.starting_cd4.begin(), p_.starting_cd4.end(),
                                                    random_for(world, infection.target).uniform()) -
                                   p_.starting_cd4.begin());
    infected_.add(world, *this, infection.target,
                  world.has(infection.target, on_art_flag) ? treated : early);
    if (!world.has(infection.target, on_art_flag)) follow_cd4(world, infection.target);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (world.is_infected(person)) infected_.remove(person);
  }
  void health_changed(World& world, PersonId person) override {
    if (!world.is_infected(person)) {
      infected_.remove(person);
    } else if (world.has(person, on_art_flag)) {
      infected_.set_state(person, treated);
    } else if (!p_.by_cd4) {  // the CD4 rule counts the ever treated
      follow_cd4(world, person);
    }
  }
  void changed(World& world, const Change& change) override { infected_.on_change(world, change); }
  void on_event(World& world, const Event& event) override {
    if (event.kind == Roster::birthday) {
      infected_.on_birthday(world, *this, event);
    } else if (world.still_here(event) && infected_.has(event.subject) &&
               infected_.state(event.subject) != treated) {
      follow_cd4(world, event.subject);
    }
  }

  void begin_step(World& world, double /*years*/) override {
    for (std::size_t group = 0; group < infected_.groups(); ++group) {
      const double coverage = world.values[p_.coverage].parts[group].now;
      for (const State state : {ready, eligible, early}) {
        while (!infected_.members(group, state).empty() &&
               infected_.count(group, treated) < coverage * base(group)) {
          const PersonId person = infected_.draw(group, state, random());
          const bool fully =
              random_for(world, person).with(1).chance(world.value_for(p_.full_adherers, person));
          start_art(world, person, fully ? 1 : world.value_for(p_.partial_adherence, person));
        }
        if (p_.by_cd4) break;
      }
    }
  }

  void measure(World& world, std::span<double> outcomes) override {
    std::array<double, 2> covered{};
    std::array<double, 2> counted{};
    for (std::size_t group = 0; group < infected_.groups(); ++group) {
      for (std::size_t state = p_.by_cd4 ? eligible : early; state < states; ++state) {
        for (const PersonId person : infected_.members(group, state)) {
          ++counted[world.people.male(person) ? 1 : 0];
          covered[world.people.male(person) ? 1 : 0] += state == treated ? 1 : 0;
        }
      }
    }
    outcomes[0] = (covered[0] + covered[1]) / (counted[0] + counted[1]);
    outcomes[1] = covered[0] / counted[0];
    outcomes[2] = covered[1] / counted[1];
  }

  void finish(World& world, Run& run) override {
    for (std::size_t group = 0; group < infected_.groups(); ++group) {
      const double wanted = world.values[p_.coverage].parts[group].now * base(group);
      // Beyond three standard deviations of a binomial count.
      if (wanted - infected_.count(group, treated) <=
          std::max(0.02 * base(group), 1.5 * std::sqrt(base(group))))
        continue;
      run.warnings.emplace_back(
          "art.coverage was not reached. Under the CD4 rule it is a cap, and too few people are at "
          "or below their starting count; see the outcome art_coverage, and use art.rule = "
          "\"infected\" or [cascade] for more");
      return;
    }
  }

 private:
  enum State : std::size_t { early, eligible, ready, treated, states };

  double base(std::size_t group) const {
    return infected_.count(group, eligible) + infected_.count(group, ready) +
           infected_.count(group, treated) + (p_.by_cd4 ? 0 : infected_.count(group, early));
  }

  /// Lists an untreated person by their count, and asks to hear when it passes the next mark.
  void follow_cd4(World& world, PersonId person) {
    const double eligible_at = world.course().time_at_cd4(person, p_.eligible_cd4);
    const double ready_at = world.course().time_at_cd4(person, starting_counts_[person]);
    const State state = world.now >= ready_at ? ready : world.now >= eligible_at ? eligible : early;
    infected_.set_state(person, state);
    if (state != ready) schedule_for(world, person, state == early ? eligible_at : ready_at, 0);
  }

  ArtParameters p_;
  Roster infected_;
  PerPerson<std::uint16_t> starting_counts_;
};

/// Up to but not including `cap`, which takes the rest. A deviation of 0 gives the mean to all.
std::vector<double> negative_binomial_cdf(double mean, double deviation, double cap) {
  const double failure = 1 - mean / (deviation * deviation);
  const double size = mean * (1 - failure) / failure;
  double log_chance = size * std::log1p(-failure);
  double total = 0;
  std::vector<double> cdf;
  for (int count = 0; count < cap; ++count) {
    total = deviation > 0 ? total + std::exp(log_chance) : count >= mean ? 1 : 0;
    cdf.push_back(total);
    log_chance += std::log(failure * (count + size) / (count + 1));
  }
  return cdf;
}

void read_starting_counts(const ParameterReader& in, ArtParameters& art) {
  const auto cells = [&](std::string_view key, int fallback, double lowest, std::string_view help) {
    return in.number({.key = key,
                      .fallback = fallback,
                      .range = {lowest, 2000},
                      .unit = "cells",
                      .help = help,
                      .source = "Jenness 2015"});
  };
  art.eligible_cd4 = cells("eligible", 350, 1, "CD4 count below which people are eligible");
  const double mean =
      cells("start_mean", 120, 1, "Mean of each person's starting count, a negative binomial");
  const double deviation = cells("start_sd", 40, 0, "Its standard deviation");
  in.require(deviation == 0 || deviation * deviation > mean, "start_sd",
             "should be 0, or above the square root of start_mean");
  art.starting_cd4 = negative_binomial_cdf(mean, deviation, std::floor(art.eligible_cd4));
}

}  // namespace

ModulePlan read_art_coverage(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("art");
  ArtParameters art;
  art.coverage = inputs.varying.read(
      in, {.key = "coverage",
           .fallback = 0.0,
           .range = probability,
           .help = "People start ART while the share treated is below this; see art.rule",
           .primary = true});
  art.by_cd4 =
      in.choice(
          {.key = "rule",
           .fallback = "cd4",
           .help =
               "cd4: coverage caps the ever treated among the eligible, and people start only at "
               "their starting count. infected: coverage is of all infected people, the sickest "
               "first",
           .source = "Jenness 2015 (cd4)"},
          {"cd4", "infected"}) == "cd4";
  read_starting_counts(in.section("cd4"), art);
  art.full_adherers = inputs.varying.read(in, {.key = "full_adherers",
                                               .fallback = 0.76,
                                               .range = probability,
                                               .help = "Share of those who start who never lapse",
                                               .source = "Jenness 2015"});
  art.partial_adherence =
      inputs.varying.read(in, {.key = "partial_adherence",
                               .fallback = 0.5,
                               .range = probability,
                               .help = "The others' chance of taking ART in each period",
                               .source = "Jenness 2015"});
  return {.name = "art",
          .make = [art] { return std::make_unique<ArtCoverage>(art); },
          .triggers = {art.coverage},
          .own_keys = {"art.coverage", "art.rule", "art.cd4", "art.full_adherers",
                       "art.partial_adherence"},
          .outcomes = {{"art_coverage", Scale::share, "ART coverage as art.rule defines it"},
                       {"art_coverage_female", Scale::share, "The same among women"},
                       {"art_coverage_male", Scale::share, "The same among men"}}};
}

}  // namespace epitie
