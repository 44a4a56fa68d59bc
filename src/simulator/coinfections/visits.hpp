#pragma once

#include <vector>

#include "simulator/engine/request.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {

/// Something that befalls each person at a rate that may differ by group and over time. Visits come
/// to every place in the population at the highest rate, and each is kept with the ratio of the
/// two.
inline void schedule_visits(World& world, const Module& owner, VaryingId rate, double years,
                            Random& random) {
  const PersonId places = world.people.slots();
  const double total = world.values[rate].highest() * places;
  if (total == 0) return;
  for (double wait = random.exponential() / total; wait < years;) {
    owner.schedule(world, world.now + wait, 0, static_cast<PersonId>(random.below(places)));
    wait += random.exponential() / total;
  }
}

inline bool keeps_visit(const World& world, const Event& event, VaryingId rate, double uniform) {
  return world.people.present(event.subject) &&
         uniform * world.values[rate].highest() < world.value_for(rate, event.subject);
}

/// Sets the visits that were kept against their rate, for the table `realised`.
class VisitCount {
 public:
  VisitCount(VaryingId rate, bool men_only) : rate_(rate), men_only_(men_only) {}

  void begin_step(const World& world, double years) {
    const Varying& rate = world.values[rate_];
    if (rate.parts.size() > 1 && world.now >= next_census_) take_census(world);
    const auto people = static_cast<double>(men_only_ ? world.people.men() : world.people.size());
    request_.begin_step(world);
    for (std::size_t part = 0; part < shares_.size(); ++part) {
      request_.expose(world, part, rate.parts[part].now, shares_[part] * people * years);
    }
  }
  void add(const World& world, PersonId person) {
    request_.count(world, world.values[rate_].part_of(world.traits(person)));
  }
  void finish(const World& world, Run& run) const {
    request_.finish(run, Request::terms_for(world.values[rate_], Request::Kind::rate));
  }

 private:
  void take_census(const World& world) {
    const Varying& rate = world.values[rate_];
    const double each =
        1 / static_cast<double>(men_only_ ? world.people.men() : world.people.size());
    shares_.assign(rate.parts.size(), 0);
    world.people.for_each([&](PersonId person) {
      if (men_only_ && !world.people.male(person)) return;
      shares_[rate.part_of(world.traits(person))] += each;
    });
    next_census_ = world.now + 0.25;
  }

  VaryingId rate_;
  bool men_only_;
  std::vector<double> shares_{1};  // of the people, by part of the rate
  double next_census_ = 0;
  Request request_;
};

}  // namespace epitie
