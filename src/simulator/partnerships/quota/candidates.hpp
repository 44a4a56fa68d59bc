#pragma once

#include <array>
#include <vector>

#include "simulator/engine/world.hpp"

namespace epitie {

/// The men and the women who may take a new tie in a layer.
class Candidates {
 public:
  void set(PersonId person, bool male, bool is_candidate) {
    std::uint32_t& place = places_[person];
    if (is_candidate == (place != 0)) return;
    std::vector<PersonId>& members = by_sex_[male ? 1 : 0];
    if (is_candidate) {
      members.push_back(person);
      place = static_cast<std::uint32_t>(members.size());
      return;
    }
    members[place - 1] = members.back();
    places_[members.back()] = place;
    members.pop_back();
    place = 0;
  }

  /// Ties men to women, each drawn by `weight(person, male)`, which is from 0 to 1, until the layer
  /// has `wanted` ties or no more can be formed. The caller updates the candidates as ties form.
  template <typename Weight>
  void fill(World& world, std::size_t layer, double wanted, Random& random, Weight weight) {
    constexpr int patience = 200;  // pairs in a row that the layer's constraints forbid
    for (int refused = 0;
         refused < patience && static_cast<double>(world.network.ties(layer)) + 0.5 < wanted;) {
      const PersonId woman = draw(false, random, weight);
      const PersonId man = woman == nobody ? nobody : draw(true, random, weight);
      if (man == nobody) return;
      refused = world.network.can_tie(layer, man, woman) ? 0 : refused + 1;
      if (refused == 0) world.form_tie(layer, man, woman);
    }
  }

 private:
  /// By rejection; or where all weights are small, by adding them up.
  template <typename Weight>
  PersonId draw(bool male, Random& random, Weight weight) const {
    const std::vector<PersonId>& members = by_sex_[male ? 1 : 0];
    for (std::size_t tries = 0; tries < members.size(); ++tries) {
      // One half of the bits picks a person, and the other accepts them.
      const std::uint64_t bits = random();
      const PersonId person = members[((bits >> 32) * members.size()) >> 32];
      if (static_cast<std::uint32_t>(bits) * 0x1p-32 < weight(person, male)) return person;
    }
    PersonId chosen = nobody;
    double total = 0;
    for (const PersonId person : members) {
      const double own = weight(person, male);
      total += own;
      if (random.uniform() * total < own) chosen = person;
    }
    return chosen;
  }

  std::array<std::vector<PersonId>, 2> by_sex_;
  PerPerson<std::uint32_t> places_;  // counting from 1; 0 for those who are not candidates
};

}  // namespace epitie
